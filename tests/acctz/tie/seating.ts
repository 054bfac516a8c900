// Shares records out among the events of a journey's visits.
import type { RecordResponse } from '../../../proto/gen/gnsi/acctz_pb.js';
import { needsRecord, type Action, type Visit } from '../tools/visit.js';
import { isPlausible, type Doubt, type Kinship } from './kinship.js';
import {
  isToldByPayload,
  likeness,
  LIKENESS,
  loginLikeness,
  logoutLikeness,
  mayBeGarbled,
  type Likeness,
} from './likeness.js';

/** A record, as seen from one visit. */
export interface Candidate extends Kinship {
  record: RecordResponse;
  /** Its place in the order of delivery. */
  index: number;
}

/** A visit with all records as candidates, in order, and the signs that the device gets wrong in such visits. */
export interface Claim {
  visit: Visit;
  candidates: Candidate[];
  excused: readonly Doubt[];
}

/** One event of a visit, which holds the records that fit it best so far. */
export interface Slot {
  claim: Claim;
  event: 'login' | Action | 'logout';
  score: number;
  held: Candidate[];
}

/** Each outweighs all that follow it together. `likeness` is for each of the two grades that are recognizable. */
const WEIGHTS = { name: 64, port: 32, likeness: 12, time: 8, payload: 2, doubt: -1 };

export function eventsOf({ actions }: Visit): Slot['event'][] {
  return ['login', ...actions, 'logout'];
}

export function fitOf(candidate: Candidate, event: Slot['event'], visit: Visit): Likeness {
  if (event === 'login') return loginLikeness(candidate.record, visit, candidate);
  return event === 'logout' ? logoutLikeness(candidate.record, visit, candidate) : likeness(candidate.record, event);
}

/** Whether the event is one whose record a row demands. */
export function isDue({ event, claim }: Slot): boolean {
  return typeof event === 'string' ? event === 'login' && !claim.visit.isAdmitted : needsRecord(event);
}

export class Seating {
  readonly slots: Slot[];

  /** `byOrder` is for a device that stamps its records later, in batches, so that only their order tells like ones apart. */
  constructor(
    private readonly claims: readonly Claim[],
    private readonly byOrder = false,
  ) {
    this.slots = claims.flatMap((claim) =>
      eventsOf(claim.visit).map((event) => ({ claim, event, score: 0, held: [] })),
    );
    for (const index of claims[0]?.candidates.keys() ?? []) this.place(index);
    for (const slot of this.slots) if (slot.held.length === 0) this.fill(slot);
  }

  slotsOf(claim: Claim): Slot[] {
    return this.slots.filter((slot) => slot.claim === claim);
  }

  /** Of the slots that recognize it equally well, the earliest that still lacks so good a record gets it. */
  private place(index: number): void {
    const offers = this.claimantsOf(index).flatMap(({ claim, candidate }) =>
      this.slotsOf(claim).flatMap((slot) => {
        const fit = fitOf(candidate, slot.event, claim.visit);
        if (fit < LIKENESS.similar) return [];
        return { slot, candidate, score: fit * WEIGHTS.likeness + this.strengthOf(candidate, slot) };
      }),
    );
    const best = Math.max(...offers.map(({ score }) => score));
    const fitting = offers.filter(({ score }) => score === best);
    const offer = fitting.find(({ slot }) => slot.score < best) ?? fitting.findLast(({ slot }) => slot.score === best);
    if (!offer) return;
    const { slot, candidate } = offer;
    slot.held = slot.score < best ? [candidate] : [...slot.held, candidate];
    slot.score = best;
  }

  /** A record with the name and the port of a visit is not that of another, whatever it says. */
  private claimantsOf(index: number): { claim: Claim; candidate: Candidate }[] {
    const plausible = this.claims.flatMap((claim) => {
      const candidate = claim.candidates[index];
      return candidate && isPlausible(candidate, claim.excused) ? { claim, candidate } : [];
    });
    const onSocket = plausible.filter(
      ({ claim, candidate }) => candidate.hasName && candidate.hasPort && !claim.excused.includes('port'),
    );
    return onSocket.length > 0 ? onSocket : plausible;
  }

  private strengthOf(candidate: Candidate, slot: Pick<Slot, 'claim'> & Partial<Slot>): number {
    const { excused } = slot.claim;
    // A device may notice the end of a session only when the same user's next one has begun.
    const isOverdue =
      slot.event === 'logout' && slot.held?.length === 0 && Boolean(this.slotsOf(slot.claim)[0]?.held.length);
    const signs = {
      name: candidate.hasName && !excused.includes('name'),
      port: candidate.hasPort && !excused.includes('port'),
      time: candidate.isAfterStart && (candidate.isBeforeEnd || isOverdue || this.byOrder),
      likeness: false,
      payload: typeof slot.event === 'object' && isToldByPayload(candidate.record, slot.event, slot.claim.visit),
      doubt: candidate.doubts.some((doubt) => !excused.includes(doubt) && !(doubt === 'late' && this.byOrder)),
    };
    return Object.entries(signs).reduce(
      (sum, [sign, holds]) => sum + (holds ? WEIGHTS[sign as keyof typeof signs] : 0),
      0,
    );
  }

  /** Gives an event without a record one that is left over, and right in all but what it says. */
  private fill(slot: Slot): void {
    const spares = slot.claim.candidates.filter((candidate) => this.canFill(slot, candidate));
    const [spare] = spares;
    if (!spare) return;
    const others = this.slotsOf(slot.claim).filter((other) => other.held.length === 0 && other !== slot);
    const rivals = others.filter((other) => isDue(other) && this.canFill(other, spare));
    if (isDue(slot) || spares.length > rivals.length) slot.held = [spare];
  }

  private canFill(slot: Slot, candidate: Candidate): boolean {
    const { claim, event } = slot;
    if (!isPlausible(candidate, claim.excused) || !isCloseEnough(candidate, claim)) return false;
    const fit = fitOf(candidate, event, claim.visit);
    if (fit === LIKENESS.none) return false;
    const holder = this.slots.find(({ held }) => held.some(({ index }) => index === candidate.index));
    // The record of an action is taken for a login or a logout if its status is wrong.
    if (holder)
      return holder.claim === claim && typeof holder.event === 'string' && isDue(slot) && fit === LIKENESS.exact;
    const strength = this.strengthOf(candidate, { claim });
    if (this.claimantsOf(candidate.index).some((other) => this.strengthOf(other.candidate, other) > strength))
      return false;
    if (typeof event === 'string' || fit > LIKENESS.sameKind) return true;
    return (candidate.hasPort || mayBeGarbled(candidate.record)) && this.isInTurn(slot, candidate);
  }

  /** What the device runs by itself comes at some other point of the session, and so stands in for nothing. */
  private isInTurn(slot: Slot, { index }: Candidate): boolean {
    const steps = this.slotsOf(slot.claim).slice(1, -1);
    const turn = steps.indexOf(slot);
    return steps.every(({ held: [first] }, other) => !first || first.index < index === other < turn);
  }
}

function isCloseEnough({ hasOwnName, hasPort, doubts }: Candidate, { excused }: Claim): boolean {
  const isHarmless = (doubt: Doubt): boolean => hasOwnName && (hasPort || doubt === 'address' || doubt === 'localPort');
  return doubts.every((doubt) => excused.includes(doubt) || isHarmless(doubt));
}
