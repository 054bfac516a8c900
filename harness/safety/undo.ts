// The one way in which anything is undone: act, and read the device again until it is as before.
import { RpcError } from '../clients/grpc/errors.js';
import { isBusy } from '../clients/grpc/rotation-lock.js';
import type { Dut } from '../dut/dut.js';
import { CannotJudge, ConnectionError, Irreparable, messageOf, Superseded } from '../support/errors.js';
import { poll } from '../support/waiting.js';

/** Each part may throw Superseded or Irreparable, which ends the undo at once. */
export interface Undo {
  /** Says what still shows of the change, without secrets. Undefined once the device reads as before. */
  look?: () => Promise<string | undefined>;
  /** May be repeated, and touches only what this run put there. Without `look`, it has to check its own effect. */
  act: () => Promise<void>;
  /**
   * How far a `look` that finds nothing is believed. By default it spares the act. With 'after acting' the act is taken
   * all the same, and with 'after success' it also has to succeed, since it may remove more than `look` can see.
   */
  trust?: 'after acting' | 'after success';
}

/** For each attempt, the share of the time to settle that its effect is waited for. */
const WAITS = [0.25, 0.25, 1];

export async function carryOut(dut: Dut, { look, act, trust }: Undo): Promise<void> {
  const { deadlines, signal } = dut;
  const sight = async (): Promise<string | Error | undefined> => (look ? caught(look()) : undefined);
  if (look && !trust && (await sight()) === undefined) return;

  let problem: Error | undefined;
  let wasSilent = false;
  for (const share of WAITS) {
    const failure = await actWhenFree(dut, act);
    // What keeps the device busy may be a commit of ours that has yet to show.
    if (failure instanceof RpcError && isBusy(failure)) throw failure;
    const ms = deadlines.settle * share;
    // A request that failed may have had its effect all the same, where that can be seen.
    const canTell = !failure || (look !== undefined && trust !== 'after success');
    const isOver = (found: unknown): boolean => found === undefined || (isSilence(found) && isSilence(failure));
    const found = canTell ? await poll(sight, isOver, { what: 'an undo to show', ms, signal }) : failure;
    if (found === undefined) return;
    problem = failure ?? unproven(found);
    // Neither request was answered, or the second in a row was not.
    if (isSilence(failure) && isSilence(found) && (canTell || wasSilent)) break;
    wasSilent = isSilence(failure);
  }
  throw problem as Error;
}

function actWhenFree({ deadlines, signal }: Dut, act: Undo['act']): Promise<Error | undefined> {
  return poll(
    async () => (await caught(act())) ?? undefined,
    (failure) => !(failure instanceof RpcError && isBusy(failure)),
    { what: 'the device to take an undo', ms: deadlines.settle + 2 * deadlines.rpc, signal, longestPauseMs: 2000 },
  );
}

function unproven(found: string | Error): Error {
  return new CannotJudge(
    found instanceof Error
      ? `it could not be read back: ${messageOf(found)}`
      : `the device accepted the undo, but ${found}`,
  );
}

function isSilence(outcome: unknown): boolean {
  return outcome instanceof ConnectionError;
}

async function caught<T>(attempt: Promise<T>): Promise<T | Error> {
  try {
    return await attempt;
  } catch (error) {
    if (error instanceof Superseded || error instanceof Irreparable || !(error instanceof Error)) throw error;
    return error;
  }
}
