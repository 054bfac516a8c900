// For requests that a requirement obliges the device to accept, or to reject.
import { status } from '@grpc/grpc-js';
import { answerText, orRefusal, RpcError, statusName } from '../clients/grpc/errors.js';
import { NotApplicable } from '../support/errors.js';
import type { Checker, Judge } from './checks.js';
import type { Requirement } from './requirement.js';

/** A missing service or a missing permission says nothing about the request, so it is thrown and not judged. */
async function judgeAnswer<T>(check: Judge, request: Promise<T>): Promise<T | RpcError> {
  const answer = await orRefusal(request);
  if (!(answer instanceof RpcError)) return answer;
  if (answer.isAboutAccess || answer.code === status.UNIMPLEMENTED) throw answer;
  check.holds(false, 'the request is accepted', answerText(answer));
  return answer;
}

/** A rejection fails the check. Acceptance alone passes nothing: the journey goes on to prove the effect. */
export async function isAccepted(check: Judge, request: Promise<unknown>): Promise<boolean> {
  return !((await judgeAnswer(check, request)) instanceof RpcError);
}

/** Like `isAccepted`, where a rejection also skips the rest of the journey. */
export async function requireAccepted<T>(check: Judge, request: Promise<T>): Promise<T> {
  const answer = await judgeAnswer(check, request);
  if (answer instanceof RpcError)
    throw new NotApplicable(`it depends on a request that the device rejected: ${answer.summary}`);
  return answer;
}

/** For what `orRefusal` returned. Without `code`, any status other than OK will do. */
export function expectRejection(check: Judge, answer: unknown, code?: status): boolean {
  const isRejected = answer instanceof RpcError && (code === undefined || answer.code === code);
  return check.holds(isRejected, code === undefined ? 'rejected' : statusName(code), answerText(answer));
}

/** Runs one part of a journey. If that turns out not to apply, only these rows are skipped. */
export async function skipping<T>(
  check: Checker,
  rows: readonly Requirement[],
  part: () => Promise<T>,
): Promise<T | undefined> {
  try {
    return await part();
  } catch (error) {
    if (!(error instanceof NotApplicable)) throw error;
    for (const row of rows) check(row).skip(error.message);
    return undefined;
  }
}
