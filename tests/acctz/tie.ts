// Ties records to what caused them. No single field decides, so a wrong one fails its own row and loses no record.
import { SessionInfo_SessionStatus as SessionStatus, type RecordResponse } from '../../proto/gen/gnsi/acctz_pb.js';
import { SECOND } from '../../harness/support/time.js';
import type { DutConfig } from '../../harness/testbed/dut-config.js';
import { likeness, LIKENESS, type Likeness } from './likeness.js';
import { isRefusal, stampOf } from './records.js';
import type { Action, User, Visit } from './visit.js';

export const CLOCK_TOLERANCE = 5n * SECOND;

export interface Step<A extends Action = Action> {
  action: A;
  records: RecordResponse[];
}

/** A visit with the records that it left. */
export interface Trail {
  visit: Visit;
  /** The records of its authentication, accepted or not. */
  logins: RecordResponse[];
  /** Only the actions that are judged. */
  steps: Step[];
  logouts: RecordResponse[];
}

type Route = Pick<DutConfig, 'addressTranslation'>;

/** One event of a visit, which holds the records that fit it best so far. */
interface Slot {
  visit: Visit;
  fit(record: RecordResponse): Likeness;
  /** Whether a record is on time for it, although the visit is over. */
  isOverdue?(record: RecordResponse): boolean;
  score: number;
  records: RecordResponse[];
}

/** Each outweighs all that follow it together. */
const WEIGHTS = { likeness: 16, port: 8, identity: 4, exactTime: 2, time: 1 };

export function isStampedDuring(record: RecordResponse, { from, to }: Visit, tolerance = CLOCK_TOLERANCE): boolean {
  return stampOf(record) >= from - tolerance && stampOf(record) <= to + tolerance;
}

export function namesOf({ username, aliases = [] }: User): string[] {
  return [username, ...aliases];
}

/** How strongly a record points at a visit, whatever it is about. 0 if it is someone else's. */
export function kinship(
  record: RecordResponse,
  visit: Visit,
  { addressTranslation }: Route,
  isOverdue = false,
): number {
  const { user, remotePort } = record.sessionInfo ?? {};
  const port = !addressTranslation && visit.ends !== undefined && remotePort === visit.ends.suite.port;
  const isOwnName = user?.identity === visit.user.username && !visit.user.isShared;
  const identity = namesOf(visit.user).includes(user?.identity ?? '');
  if (!port && !identity) return 0;
  const time = isStampedDuring(record, visit);
  // Ports are used again and other names are shared, but the name of a throwaway account is the journey's alone.
  if (!isOwnName && !(time && (port || addressTranslation || !visit.ends))) return 0;
  const signs = { port, identity, time, exactTime: (time && isOverdue) || isStampedDuring(record, visit, 0n) };
  return Object.entries(signs).reduce(
    (sum, [sign, holds]) => sum + (holds ? WEIGHTS[sign as keyof typeof signs] : 0),
    0,
  );
}

export function tie(visits: readonly Visit[], records: readonly RecordResponse[], route: Route): Trail[] {
  const plans = visits.map((visit) => {
    const slot = (fit: Slot['fit']): Slot => ({ visit, fit, score: 0, records: [] });
    const login = slot((record) => loginLikeness(record, visit));
    const steps = visit.actions.map((action) => ({ action, slot: slot((record) => likeness(record, action)) }));
    const logout = slot((record) =>
      visit.isAdmitted && hasStatus(record, SessionStatus.LOGOUT) ? LIKENESS.exact : LIKENESS.none,
    );
    // A device may notice the end of a session only when the same user's next one has begun.
    logout.isOverdue = (record) =>
      login.records.length > 0 &&
      logout.records.length === 0 &&
      stampOf(record) >= visit.from &&
      !isOfOtherKind(record, visit);
    return { visit, login, steps, logout };
  });
  const slots = plans.flatMap(({ login, steps, logout }) => [login, ...steps.map(({ slot }) => slot), logout]);
  for (const record of records) place(record, slots, route);

  return plans.map(({ visit, login, steps, logout }) => {
    // Where some records are recognizable, an unrecognizable one is the device's own doing and not a garbled one of ours.
    const isRecognizable = ({ score }: Slot): boolean => score >= LIKENESS.similar * WEIGHTS.likeness;
    const isGarbled = !steps.some(({ slot }) => isRecognizable(slot));
    return {
      visit,
      logins: login.records,
      steps: steps
        .filter(({ action }) => action.outcome !== 'unjudged')
        .map(({ action, slot }) => ({ action, records: isGarbled || isRecognizable(slot) ? slot.records : [] })),
      logouts: logout.records,
    };
  });
}

/** Of the slots that fit equally well, the earliest that still lacks so good a record gets it. */
function place(record: RecordResponse, slots: readonly Slot[], route: Route): void {
  const scores = slots.map((slot) => {
    const kin = kinship(record, slot.visit, route, slot.isOverdue?.(record));
    const fit = kin > 0 ? slot.fit(record) : LIKENESS.none;
    return fit === LIKENESS.none ? 0 : fit * WEIGHTS.likeness + kin;
  });
  const best = Math.max(0, ...scores);
  if (best === 0) return;
  const fitting = slots.filter((_, index) => scores[index] === best);
  const slot = fitting.find(({ score }) => score < best) ?? fitting.findLast(({ score }) => score === best);
  if (!slot) return;
  slot.records = slot.score < best ? [record] : [...slot.records, record];
  slot.score = best;
}

function isOfOtherKind({ serviceRequest: { case: service } }: RecordResponse, { style }: Visit): boolean {
  return service !== undefined && (service === 'grpcService') !== (style === 'grpc');
}

function loginLikeness(record: RecordResponse, visit: Visit): Likeness {
  const { isAdmitted, ends } = visit;
  const isOnSameSocket = record.sessionInfo?.remotePort === ends?.suite.port;
  if (!isOnSameSocket && isOfOtherKind(record, visit)) return LIKENESS.none;
  if (!isAdmitted)
    return isRefusal(record) && !hasStatus(record, SessionStatus.ENABLE)
      ? LIKENESS.exact
      : isOnSameSocket
        ? LIKENESS.sameKind
        : LIKENESS.none;
  if (!hasStatus(record, SessionStatus.LOGIN)) return LIKENESS.none;
  // A client's opening probe may be recorded as a refused login, which is no stand-in for the accepted one.
  return isRefusal(record) ? (isOnSameSocket ? LIKENESS.similar : LIKENESS.none) : LIKENESS.exact;
}

export function hasStatus({ sessionInfo }: RecordResponse, status: SessionStatus): boolean {
  return sessionInfo?.status === status;
}

export function actionRecords({ steps }: Trail): RecordResponse[] {
  return steps.flatMap(({ records }) => records);
}

export function allRecords(trail: Trail): RecordResponse[] {
  return [...trail.logins, ...actionRecords(trail), ...trail.logouts];
}

/** Whether LOGIN and LOGOUT are due for it, on a device with start/stop accounting. */
export function isSession(trail: Trail): boolean {
  const { isAdmitted, style } = trail.visit;
  const records = actionRecords(trail);
  if (records.length === 0) return isAdmitted && style !== 'grpc' && style !== 'https';
  return !records.every((record) => hasStatus(record, SessionStatus.ONCE));
}

/** Whether there is no point in waiting for more of its records. */
export function isComplete(trail: Trail, { profile, addressTranslation }: DutConfig, awaitsRefusals: boolean): boolean {
  const { visit, steps } = trail;
  const { startStop } = profile.accounting;
  // A record from another port may be that of an earlier connection of the same user, while ours is still to come.
  const isSurelyOurs = ({ sessionInfo }: RecordResponse): boolean =>
    addressTranslation || !sessionInfo?.remotePort || sessionInfo.remotePort === visit.ends?.suite.port;
  const [logins, logouts] = [trail.logins.filter(isSurelyOurs), trail.logouts.filter(isSurelyOurs)];
  if (!visit.isAdmitted) return !awaitsRefusals || startStop === false || logins.some(isRefusal);

  const isBracketDue = isSession(trail) && (startStop === true || trail.logins.length + trail.logouts.length > 0);
  return (
    steps.every(({ action, records }) =>
      records.some((record) => isSurelyOurs(record) && likeness(record, action) === LIKENESS.exact),
    ) &&
    (!isBracketDue || (logins.some((record) => !isRefusal(record)) && logouts.length > 0))
  );
}
