/** Bad flags or a bad input file. The message names the place and the cure. */
export class UsageError extends Error {}

/** Something kept the suite from judging. It makes the verdict `error`, never `fail`. */
export class CannotJudge extends Error {}

/** The device could not be reached, stopped answering, or sent something unreadable. */
export class ConnectionError extends CannotJudge {}

/** An undo that no later attempt can do better, so `restore` need not try it again. */
export class Irreparable extends CannotJudge {}

/** A precondition does not hold, so what is left of the journey is skipped for this reason. */
export class NotApplicable extends Error {}

export function messageOf(error: unknown): string {
  // Node reports a host whose addresses all failed with an AggregateError that has no message.
  if (error instanceof AggregateError && error.message === '') return error.errors.map(messageOf).join('; ');
  return error instanceof Error ? error.message : String(error);
}

export function codeOf(error: unknown): string | undefined {
  return error instanceof Error && 'code' in error ? String(error.code) : undefined;
}
