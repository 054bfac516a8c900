// Rule 6, fill the gaps: an event without a record gets one that is left over, and right in all but what it says.
import type { RecordResponse } from '../../../proto/gen/gnsi/acctz_pb.js';
import { grpcOf } from '../tools/records.js';
import { isDue, seatsOf, type Candidate, type Claim, type Seat, type Seating } from './claims.js';
import { gradeLikeness, LIKENESS } from './likeness.js';
import { scoreOfSigns } from './seating.js';
import type { Doubt } from './signs.js';
import { isPlausible, ruleOutStrangers } from './strangers.js';

/** What the suite calls all the time, to read the clock and the records. */
const BACKGROUND_RPCS = /\/(gnmi\.gNMI\/(Get|Subscribe)|gnoi\.system\.System\/Time|.*\/RecordSubscribe)$/;

export function fillGaps(seating: Seating): void {
  for (const seat of seating.seats) if (seat.held.length === 0) fillGap(seating, seat);
}

/** An event whose record no row demands takes only what the others can spare. */
function fillGap(seating: Seating, seat: Seat): void {
  const spares = seat.claim.candidates.filter((candidate) => canFill(seating, seat, candidate));
  const [spare] = spares;
  if (!spare) return;
  const others = seatsOf(seating, seat.claim).filter((other) => other.held.length === 0 && other !== seat);
  const rivals = others.filter((other) => isDue(other) && canFill(seating, other, spare));
  if (isDue(seat) || spares.length > rivals.length) seat.held = [spare];
}

function canFill(seating: Seating, seat: Seat, candidate: Candidate): boolean {
  const { claim, event } = seat;
  if (!isPlausible(candidate, claim.excused) || !isCloseEnough(candidate, claim)) return false;
  const grade = gradeLikeness(candidate, event, claim.visit);
  if (grade === LIKENESS.none) return false;
  const holder = seating.seats.find(({ held }) => held.some(({ index }) => index === candidate.index));
  // The record of an action is taken for a login or a logout if its status is wrong.
  if (holder)
    return holder.claim === claim && typeof holder.event === 'string' && isDue(seat) && grade === LIKENESS.exact;
  if (suitsAnotherVisit(seating, claim, candidate)) return false;
  if (typeof event === 'string' || grade > LIKENESS.sameKind) return true;
  return (candidate.hasPort || mayBeGarbled(candidate.record)) && isInTurn(seating, seat, candidate);
}

function isCloseEnough({ hasOwnName, hasPort, doubts }: Candidate, { excused }: Claim): boolean {
  const isHarmless = (doubt: Doubt): boolean => hasOwnName && (hasPort || doubt === 'address' || doubt === 'localPort');
  return doubts.every((doubt) => excused.includes(doubt) || isHarmless(doubt));
}

function suitsAnotherVisit(seating: Seating, claim: Claim, candidate: Candidate): boolean {
  const score = scoreOfSigns(seating, candidate, { claim });
  return ruleOutStrangers(seating.claims, candidate.index).some(
    (other) => scoreOfSigns(seating, other.candidate, other) > score,
  );
}

/** False for a record that is more likely the true one of another connection of the suite. */
function mayBeGarbled(record: RecordResponse): boolean {
  return !BACKGROUND_RPCS.test(grpcOf(record)?.rpcName ?? '');
}

/** What the device runs by itself comes at some other point of the session, and so stands in for nothing. */
function isInTurn(seating: Seating, seat: Seat, { index }: Candidate): boolean {
  const steps = seatsOf(seating, seat.claim).slice(1, -1);
  const turn = steps.indexOf(seat);
  return steps.every(({ held: [first] }, other) => !first || first.index < index === other < turn);
}
