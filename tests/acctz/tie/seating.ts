// Rule 5, seat each record: it goes to the event where it scores highest.
import { seatsOf, type Candidate, type Seat, type Seating } from './claims.js';
import { gradeLikeness, isToldByPayload, LIKENESS } from './likeness.js';
import { ruleOutStrangers } from './strangers.js';

/** Each outweighs all that follow it together. `likeness` is for each of the two grades that are recognizable. */
const WEIGHTS = { name: 64, port: 32, likeness: 12, time: 8, payload: 2, doubt: -1 };

export function seatEachRecord(seating: Seating): void {
  for (const index of seating.claims[0]?.candidates.keys() ?? []) seatRecord(seating, index);
}

/** Of the seats where it scores equally well, the earliest that still lacks so good a record gets it. */
function seatRecord(seating: Seating, index: number): void {
  const offers = ruleOutStrangers(seating.claims, index).flatMap(({ claim, candidate }) =>
    seatsOf(seating, claim).flatMap((seat) => {
      const grade = gradeLikeness(candidate, seat.event, claim.visit);
      if (grade < LIKENESS.similar) return [];
      return { seat, candidate, score: grade * WEIGHTS.likeness + scoreOfSigns(seating, candidate, seat) };
    }),
  );
  const best = Math.max(...offers.map(({ score }) => score));
  const fitting = offers.filter(({ score }) => score === best);
  const offer = fitting.find(({ seat }) => seat.score < best) ?? fitting.findLast(({ seat }) => seat.score === best);
  if (!offer) return;
  const { seat, candidate } = offer;
  seat.held = seat.score < best ? [candidate] : [...seat.held, candidate];
  seat.score = best;
}

/** The score without the likeness, for one seat or for a visit as a whole. */
export function scoreOfSigns(
  seating: Seating,
  candidate: Candidate,
  { claim, event, held }: Pick<Seat, 'claim'> & Partial<Seat>,
): number {
  const { excused } = claim;
  const { byOrder } = seating;
  // A device may notice the end of a session only when the same user's next one has begun.
  const isOverdue = event === 'logout' && held?.length === 0 && Boolean(seatsOf(seating, claim)[0]?.held.length);
  const signs = {
    name: candidate.hasName && !excused.includes('name'),
    port: candidate.hasPort && !excused.includes('port'),
    time: candidate.isAfterStart && (candidate.isBeforeEnd || isOverdue || byOrder),
    payload: typeof event === 'object' && isToldByPayload(candidate.record, event, claim.visit),
    doubt: candidate.doubts.some((doubt) => !excused.includes(doubt) && !(doubt === 'late' && byOrder)),
  };
  return Object.entries(signs).reduce(
    (sum, [sign, holds]) => sum + (holds ? WEIGHTS[sign as keyof typeof signs] : 0),
    0,
  );
}
