// For requests that a requirement obliges the device to accept, or to reject.
import { status } from '@grpc/grpc-js';
import { answerText, orRefusal, RpcError, statusName } from '../clients/grpc/errors.js';
import { Skip } from '../support/errors.js';
import type { Checker, Judge } from './checks.js';
import type { Requirement } from './requirement.js';
import { restingOn, Unmet } from './unmet.js';

const ACCEPTED = 'the request is accepted';

/** Being turned away at the door says nothing about the request, so it is thrown and not judged. */
async function answerTo<T>(request: Promise<T>): Promise<T | RpcError> {
  const answer = await orRefusal(request);
  if (answer instanceof RpcError && answer.isAboutAccess && !answer.hasControl) throw answer;
  return answer;
}

/** A rejection fails the check. Acceptance alone passes nothing: the journey goes on to prove the effect. */
export async function isAccepted(check: Judge, request: Promise<unknown>): Promise<boolean> {
  const answer = await answerTo(request);
  return !(answer instanceof RpcError) || check.holds(false, ACCEPTED, answerText(answer));
}

/** Like `isAccepted`, where a rejection also skips the rest of the journey. */
export async function requireAccepted<T>(check: Judge, request: Promise<T>): Promise<T> {
  const answer = await answerTo(request);
  if (!(answer instanceof RpcError)) return answer;
  check.holds(false, ACCEPTED, answerText(answer));
  throw restingOn(check.row, `a request was ${answerText(answer)}`);
}

/** For a request that only prepares a check. Its rejection is charged to the row that obliges the device to accept it. */
export async function asSetUp<T>(row: Requirement, subject: string, request: Promise<T>): Promise<T> {
  const answer = await answerTo(request);
  if (answer instanceof RpcError) throw new Unmet(row, { subject, expected: ACCEPTED, actual: answerText(answer) });
  return answer;
}

/** For what `orRefusal` returned. Without `code`, any status other than OK will do. */
export function expectRejection(check: Judge, answer: unknown, code?: status): boolean {
  const refusal = answer instanceof RpcError && answer.code !== status.OK ? answer : undefined;
  const isAboutRpc = refusal?.isAboutAccess === true || refusal?.code === status.UNIMPLEMENTED;
  if (refusal && isAboutRpc && refusal.code !== code && !refusal.hasControl) {
    check.skip(`${refusal.rpc} has accepted nothing in this journey, so ${refusal.summary} proves nothing`);
    return false;
  }
  const isRejected = refusal !== undefined && (code === undefined || refusal.code === code);
  return check.holds(isRejected, code === undefined ? 'rejected' : statusName(code), answerText(answer));
}

/** Runs one part of a journey. If that is skipped, only these rows are. */
export async function skipping<T>(
  check: Checker,
  rows: readonly Requirement[],
  part: () => Promise<T>,
): Promise<T | undefined> {
  const result = await orSkip(part());
  if (!(result instanceof Skip)) return result;
  for (const row of rows) check(row).skip(result);
  return undefined;
}

/** Turns a skip into a value, which can be handed to `check(row).skip`. */
export async function orSkip<T>(attempt: Promise<T>): Promise<T | Skip> {
  try {
    return await attempt;
  } catch (error) {
    if (error instanceof Skip) return error;
    throw error;
  }
}
