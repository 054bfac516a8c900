import { SessionInfo_SessionStatus as SessionStatus, type RecordResponse } from '../../proto/gen/gnsi/acctz_pb.js';
import { commandOf, lineOf, plainLine } from './records.js';
import type { Action, Command } from './visit.js';

/** How well the content of a record fits an action. */
export const LIKENESS = { none: 0, sameKind: 1, similar: 2, exact: 3 } as const;
export type Likeness = (typeof LIKENESS)[keyof typeof LIKENESS];

const SESSION_EVENTS = [SessionStatus.LOGIN, SessionStatus.LOGOUT, SessionStatus.IDLE, SessionStatus.ENABLE];

export function likeness(record: RecordResponse, action: Action): Likeness {
  const fit = commandLikeness(record, action);
  const isSessionEvent = SESSION_EVENTS.includes(record.sessionInfo?.status ?? SessionStatus.UNSPECIFIED);
  return isSessionEvent && fit !== LIKENESS.exact ? LIKENESS.none : fit;
}

function commandLikeness(record: RecordResponse, { typed, full }: Command): Likeness {
  if (!commandOf(record)) return LIKENESS.none;
  const recorded = lineOf(record);
  const forms = [typed, full].map(plainLine);
  if (forms.includes(recorded)) return LIKENESS.exact;
  const isSimilar = (form: string): boolean =>
    form.startsWith(recorded) || recorded.includes(form) || overlap(form, recorded) > 0.5;
  return recorded !== '' && forms.some(isSimilar) ? LIKENESS.similar : LIKENESS.sameKind;
}

/** The share of their words that two lines have in common. */
function overlap(first: string, second: string): number {
  const [ours, theirs] = [new Set(first.split(' ')), new Set(second.split(' '))];
  const shared = [...ours].filter((word) => theirs.has(word)).length;
  return shared / (ours.size + theirs.size - shared);
}
