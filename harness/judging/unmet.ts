// One cause gives one failure: a step that fails is charged to its own row, and whatever needed it is skipped.
import { NotTried } from '../support/errors.js';
import type { Requirement } from './requirement.js';

/** For what cannot be tried because of a row that some check has found unmet, or will. */
export function restingOn(row: Pick<Requirement, 'id'> | string, because: string): NotTried {
  const id = typeof row === 'string' ? row : row.id;
  return new NotTried(`it rests on ${id}: ${because}`, id);
}

export interface Mismatch {
  subject: string;
  expected: string;
  actual: string;
}

/**
 * A set-up step has missed `row`, which the journey need not list.
 * Wherever this skips something, it also fails that row, unless the run has done so already.
 */
export class Unmet extends NotTried {
  constructor(
    readonly row: Requirement,
    readonly mismatch: Mismatch,
  ) {
    super(restingOn(row, `${mismatch.subject}: ${brief(mismatch.actual)}`).message, row.id);
  }
}

/** A device may quote the whole request in its answer. The row that fails has all of that. */
function brief(text: string): string {
  return text.replace(/ \([^]{80,}\)$/, '');
}
