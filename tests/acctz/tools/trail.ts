import type { Profile } from '../../../harness/kit/device.js';
import { SessionInfo_SessionStatus as SessionStatus, type RecordResponse } from '../../../proto/gen/gnsi/acctz_pb.js';
import { likeness, LIKENESS } from '../tie/likeness.js';
import { hasStatus, isRefusal, requestsIn } from './records.js';
import { needsRecord, type Action, type Visit } from './visit.js';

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
  /** Those of its records that may be another connection's, while its own are still to come. */
  doubtful: RecordResponse[];
}

export function actionRecords({ steps }: Trail): RecordResponse[] {
  return steps.flatMap(({ records }) => records);
}

export function allRecords(trail: Trail): RecordResponse[] {
  return [...trail.logins, ...actionRecords(trail), ...trail.logouts];
}

/** Whether LOGIN and LOGOUT are due for it, on a device with start/stop accounting. */
export function isSession(trail: Trail): boolean {
  const { isAdmitted, isPerRequest, style } = trail.visit;
  if (isPerRequest) return false;
  const records = actionRecords(trail);
  if (records.length === 0) return isAdmitted && style !== 'grpc';
  return !records.every((record) => hasStatus(record, SessionStatus.ONCE));
}

/** Whether there is no point in waiting for more of its records. */
export function isComplete(
  trail: Trail,
  startStop: Profile['accounting']['startStop'],
  awaitsRefusals: boolean,
): boolean {
  const { visit, steps, doubtful } = trail;
  const isSurelyOurs = (record: RecordResponse): boolean => !doubtful.includes(record);
  const [logins, logouts] = [trail.logins.filter(isSurelyOurs), trail.logouts.filter(isSurelyOurs)];
  if (!visit.isAdmitted) return !awaitsRefusals || startStop === false || logins.some(isRefusal);

  const isBracketDue = isSession(trail) && (startStop === true || trail.logins.length + trail.logouts.length > 0);
  return (
    steps.every(({ action, records }) => {
      const sure = records.filter((record) => isSurelyOurs(record) && likeness(record, action) === LIKENESS.exact);
      const due = action.kind === 'rpc' && action.messages ? action.messages.length : Number(needsRecord(action));
      return requestsIn(sure) >= due;
    }) &&
    (!isBracketDue || (logins.some((record) => !isRefusal(record)) && logouts.length > 0))
  );
}
