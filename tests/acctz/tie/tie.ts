// Ties records to what caused them. No single field decides, so a wrong one fails its own row and loses no record.
// The rules are numbered as in docs/tying-records.md.
import type { RecordResponse } from '../../../proto/gen/gnsi/acctz_pb.js';
import type { Trail } from '../tools/trail.js';
import type { Visit } from '../tools/visit.js';
import {
  candidatesOf,
  emptySeating,
  isDue,
  NO_HABITS,
  seatsOf,
  type Candidate,
  type Claim,
  type Seating,
} from './claims.js';
import { fillGaps } from './gaps.js';
import { excuseHabits } from './habits.js';
import { seatEachRecord } from './seating.js';
import type { Doubt, Setting } from './signs.js';

export function tie(visits: readonly Visit[], records: readonly RecordResponse[], setting: Setting): Trail[] {
  // 1. Compare the signs.
  const strict = visits.map((visit) => ({ visit, candidates: candidatesOf(visit, records, setting), ...NO_HABITS }));
  // 2. Excuse the device's habits, which a trial of rules 3 to 6 shows.
  const claims = excuseHabits(seatingOf(strict), records, setting);
  // 3 to 6.
  const byTime = seatingOf(claims);
  // 7. Try the order of delivery.
  const seating = tryOrderOfDelivery(byTime);
  // 8. Mark what is doubtful.
  return claims.map((claim) => ({ ...trailOf(seating, claim), doubtful: markDoubtful(seating, claim) }));
}

function seatingOf(claims: readonly Claim[], { byOrder = false } = {}): Seating {
  const seating = emptySeating(claims, byOrder);
  // For each record: 3. Rule out strangers. 4. Grade the likeness. 5. Seat it.
  seatEachRecord(seating);
  // 6. Fill the gaps.
  fillGaps(seating);
  return seating;
}

/** Rule 7. Where records are stamped after their visit, the order decides instead, if that leaves fewer gaps. */
function tryOrderOfDelivery(byTime: Seating): Seating {
  const gapsIn = ({ seats }: Seating): number =>
    seats.filter((seat) => seat.held.length === 0 && (isDue(seat) || seat.event === 'login')).length;
  const stampsLater = byTime.seats.some(
    ({ event, held }) => event !== 'logout' && held.some(({ isBeforeEnd }) => !isBeforeEnd),
  );
  if (!stampsLater) return byTime;
  const byOrder = seatingOf(byTime.claims, { byOrder: true });
  return gapsIn(byOrder) < gapsIn(byTime) ? byOrder : byTime;
}

/** Rule 8. These records are judged, but the journey goes on waiting for better ones. */
function markDoubtful(seating: Seating, claim: Claim): RecordResponse[] {
  const seated = seatsOf(seating, claim).flatMap(({ held }) => held);
  return recordsOf(seated.filter((candidate) => isDoubtful(candidate, claim.shown)));
}

/** An earlier connection may have had the same user, or the same port. */
function isDoubtful({ hasOwnName, hasPort, doubts }: Candidate, shown: readonly Doubt[]): boolean {
  if (hasOwnName) return doubts.includes('port') || (doubts.includes('early') && !hasPort);
  return doubts.some((doubt) => doubt === 'port' || doubt === 'early' || !(doubt === 'late' || shown.includes(doubt)));
}

function trailOf(seating: Seating, claim: Claim): Omit<Trail, 'doubtful'> {
  const seats = seatsOf(seating, claim);
  return {
    visit: claim.visit,
    logins: recordsOf(seats[0]?.held),
    steps: seats.flatMap(({ event, held }) =>
      typeof event === 'string' || event.outcome === 'unjudged' ? [] : { action: event, records: recordsOf(held) },
    ),
    logouts: recordsOf(seats.at(-1)?.held),
  };
}

function recordsOf(held: readonly Candidate[] = []): RecordResponse[] {
  return held.map(({ record }) => record);
}
