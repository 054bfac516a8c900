/** Bad flags or a bad input file. The message names the place and the cure. */
export class UsageError extends Error {}

/** Something kept the suite from judging. It makes the verdict `error`, never `fail`. */
export class CannotJudge extends Error {}

/** The device could not be reached, stopped answering, or sent something unreadable. */
export class ConnectionError extends CannotJudge {}

/** An undo that no later attempt can do better, so `restore` need not try it again. */
export class Irreparable extends CannotJudge {}

/** A change that has no way back, and to which the user consented, is found to be in force. */
export class GivenAway extends Irreparable {}

/** Somebody else has changed the same thing since, so an undo leaves it alone. */
export class Superseded extends Error {}

/** Thrown, it skips what is left of a journey, or of a part of one. */
export abstract class Skip extends Error {}

/** The requirement asks nothing of this device, which can therefore conform without it. */
export class NotApplicable extends Skip {}

/** This run could not try it. The message says what would open it. */
export class NotTried extends Skip {
  constructor(
    reason: string,
    /** The requirement that the device has to meet first. */
    readonly restsOn?: string,
  ) {
    super(reason);
  }
}

export function messageOf(error: unknown): string {
  // Node reports a host whose addresses all failed with an AggregateError that has no message.
  if (error instanceof AggregateError && error.message === '') return error.errors.map(messageOf).join('; ');
  return error instanceof Error ? error.message : String(error);
}

export function codeOf(error: unknown): string | undefined {
  return error instanceof Error && 'code' in error ? String(error.code) : undefined;
}
