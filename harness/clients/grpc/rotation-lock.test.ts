import { status } from '@grpc/grpc-js';
import { expect, test } from 'vitest';
import { Memory } from '../../support/memory.js';
import type { ClientContext } from '../common/context.js';
import { RpcError } from './errors.js';
import { outwaitLock, RotationBusy } from './rotation-lock.js';

const contextOf = (settle = 5000) =>
  ({
    deadlines: { settle, streamEnd: 0 },
    signal: new AbortController().signal,
    memory: new Memory(),
  }) as ClientContext;

/** Refuses so many times, and then accepts. */
function deviceThatRefuses(code: status, text: string, times: number) {
  const device = {
    attempts: 0,
    attempt: () =>
      ++device.attempts > times ? Promise.resolve('accepted') : Promise.reject(new RpcError('/Rotate', code, text)),
  };
  return device;
}

test.for([
  [status.UNAVAILABLE, ''],
  [status.ABORTED, 'concurrent Rotate RPCs are not allowed'],
  [status.ABORTED, ''],
  [status.FAILED_PRECONDITION, 'a rotation is already open'],
] as const)('a lock that answers %i "%s" is waited out', async ([code, text]) => {
  expect(await outwaitLock(deviceThatRefuses(code, text, 2).attempt, contextOf())).toBe('accepted');
});

test.for([
  [status.ABORTED, 'the policy is malformed'],
  [status.INVALID_ARGUMENT, ''],
] as const)('%i "%s" is a rejection at once', async ([code, text]) => {
  const device = deviceThatRefuses(code, text, 1);
  await expect(outwaitLock(device.attempt, contextOf())).rejects.toBeInstanceOf(RpcError);
});

test('a lock that never clears is no rejection', async () => {
  const device = deviceThatRefuses(status.ABORTED, 'another rotation is in progress', Infinity);
  await expect(outwaitLock(device.attempt, contextOf(50))).rejects.toBeInstanceOf(RotationBusy);
});

test('an ABORTED that explains nothing and lasts is a rejection, and is not waited for again', async () => {
  const context = contextOf(50);
  const [first, second] = ['v1', 'v2'].map((version) =>
    deviceThatRefuses(status.ABORTED, `cannot take ${version}`, Infinity),
  );
  for (const device of [first!, second!])
    await expect(outwaitLock(device.attempt, context)).rejects.toBeInstanceOf(RpcError);
  expect([first!.attempts > 1, second!.attempts]).toEqual([true, 1]);
});
