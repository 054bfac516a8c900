// What the rules work on: each visit claims records, and has a seat for each of its events.
import type { RecordResponse } from '../../../proto/gen/gnsi/acctz_pb.js';
import { needsRecord, type Action, type Visit } from '../tools/visit.js';
import { compareSigns, type Doubt, type Setting, type Signs } from './signs.js';

/** A record, as seen from one visit. */
export interface Candidate extends Signs {
  record: RecordResponse;
  /** Its place in the order of delivery. */
  index: number;
}

/** The signs that a device gets wrong. */
export interface Habits {
  /** Those that count against no record. */
  excused: readonly Doubt[];
  /** Those of them that were seen in records that are plainly ours. The others are assumed. */
  shown: readonly Doubt[];
}

export const NO_HABITS: Habits = { excused: [], shown: [] };

/** A visit with all records as candidates, in order, and the device's habits in such visits. */
export interface Claim extends Habits {
  visit: Visit;
  candidates: Candidate[];
}

export type VisitEvent = 'login' | Action | 'logout';

/** One event of a visit, which holds the records that fit it best so far. */
export interface Seat {
  claim: Claim;
  event: VisitEvent;
  score: number;
  held: Candidate[];
}

export interface Seating {
  claims: readonly Claim[];
  seats: Seat[];
  /** For a device that stamps its records later, in batches, so that only their order tells like ones apart. */
  byOrder: boolean;
}

export function candidatesOf(
  visit: Visit,
  records: readonly RecordResponse[],
  setting: Setting,
  portSeen?: number,
): Candidate[] {
  return records.map((record, index) => ({ ...compareSigns(record, visit, setting, portSeen), record, index }));
}

export function eventsOf({ actions }: Visit): VisitEvent[] {
  return ['login', ...actions, 'logout'];
}

export function emptySeating(claims: readonly Claim[], byOrder: boolean): Seating {
  const seats = claims.flatMap((claim) => eventsOf(claim.visit).map((event) => ({ claim, event, score: 0, held: [] })));
  return { claims, seats, byOrder };
}

export function seatsOf({ seats }: Seating, claim: Claim): Seat[] {
  return seats.filter((seat) => seat.claim === claim);
}

/** Whether the event is one whose record a row demands. */
export function isDue({ event, claim }: Seat): boolean {
  return typeof event === 'string' ? event === 'login' && !claim.visit.isAdmitted : needsRecord(event);
}
