// Which row a failure belongs to.
import { status } from '@grpc/grpc-js';
import type { Dut } from '../../../harness/kit/device.js';
import { answerText, endingText, orRefusal, RpcError, type Ending } from '../../../harness/kit/grpc.js';
import { asSetUp, Unmet, type Checker, type Judge, type Requirement, type Skip } from '../../../harness/kit/journey.js';
import { credentialz } from '../requirements.js';
import { FinalizePending, hasWorked, note } from './basics.js';

const { response, finalizeCommits } = credentialz.rotate;

/** A stream that ends with OK has rejected nothing. It owes a response. */
async function answered<T>(request: Promise<T>): Promise<T> {
  const answer = await orRefusal(request);
  if (!(answer instanceof RpcError)) return answer;
  if (answer.code !== status.OK) throw answer;
  throw new Unmet(response, { subject: 'a valid request', expected: 'a response', actual: answerText(answer) });
}

/** For a valid request that `row` obliges the device to accept. */
export function accepted<T>(row: Requirement, subject: string, request: Promise<T>): Promise<T> {
  return asSetUp(row, subject, answered(request));
}

/** For a valid request that the device may decline. Only a real rejection is returned. */
export async function orDeclined<T>(request: Promise<T>): Promise<T | RpcError> {
  const answer = await orRefusal(answered(request));
  if (answer instanceof RpcError && answer.isAboutAccess && !answer.hasControl) throw answer;
  return answer;
}

/** Call it once the effect of a finalize has been looked for. Some devices commit and leave the stream open. */
export function requireConcluded(dut: Dut, ending: Ending | undefined, hadEffect: boolean): void {
  if (ending !== 'left open') return;
  if (hadEffect) note(dut, 'finalize without an ending', 'works');
  else if (!hasWorked(dut, 'finalize without an ending'))
    throw new FinalizePending('timed out: finalize neither ended the stream nor took effect (deadlines.rpc)');
}

export function lostCommit(subject: string, ending: Ending | undefined): Unmet {
  const actual = `in force only before finalize${ending instanceof RpcError ? `, on which ${endingText(ending)}` : ''}`;
  return new Unmet(finalizeCommits, { subject, expected: 'in force after finalize', actual });
}

export function isUnmet(failure: unknown, row: Requirement): failure is Unmet {
  return failure instanceof Unmet && failure.row.id === row.id;
}

/** Fails the one of these rows that has been missed, and skips the others. */
export function charge(check: Checker, rows: readonly Requirement[], failure: Skip, subject?: string): void {
  const missed = rows.find((row) => isUnmet(failure, row));
  if (missed && failure instanceof Unmet) {
    const { mismatch } = failure;
    check(missed, mismatch.subject).holds(false, mismatch.expected, mismatch.actual);
  }
  for (const row of rows) if (row !== missed) check(row, subject).skip(failure);
}

/** Where `doubt` could explain a miss, only what holds is a verdict. */
export function oneSided(check: Judge, doubt: Skip | undefined): Judge {
  if (!doubt) return check;
  return {
    row: check.row,
    skip: (reason) => check.skip(reason),
    holds(held, expected, actual) {
      if (held) check.holds(held, expected, actual);
      else check.skip(doubt);
      return held;
    },
  };
}

/** For a host change without effect in a run that may not finalize. Whatever a finalize would bring, this row is missed. */
export function notLive(subject: string, expected: string, actual: string): Unmet {
  return new Unmet(credentialz.rotate.liveBeforeFinalize, { subject: `${subject}, before finalize`, expected, actual });
}
