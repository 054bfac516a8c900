// Why a row about the fields of a record has no record to judge.
import type { Dut } from '../../../harness/kit/device.js';
import { NotApplicable, NotTried, restingOn, type Skip } from '../../../harness/kit/journey.js';
import { SessionInfo_SessionStatus as SessionStatus, type RecordResponse } from '../../../proto/gen/gnsi/acctz_pb.js';
import { acctz } from '../requirements.js';
import { hasStatus } from '../tools/records.js';
import { actionRecords, type Trail } from '../tools/trail.js';
import { needsRecord, type Action } from '../tools/visit.js';
import { stepsOf } from './actions.js';

export const NO_START_STOP = 'the device is declared to have no start/stop accounting (profile.accounting.startStop)';

export const START_STOP_UNSEEN =
  'no login or logout was recorded. Set profile.accounting.startStop to say whether the device has start/stop accounting';

/** Whether a MUST demands its record. That of a subscription to the records has a row of its own. */
export function isOwed(action: Action): boolean {
  return needsRecord(action) && !(action.kind === 'rpc' && action.call.isEndless);
}

/** Whether the device is seen to record authentications. ONCE is a login and a logout in one. */
export function recordsLogins(trails: readonly Trail[]): boolean {
  const isLogin = (record: RecordResponse): boolean =>
    hasStatus(record, SessionStatus.ONCE) && Boolean(record.sessionInfo?.authn?.status);
  return trails.some((trail) => trail.logins.length > 0 || actionRecords(trail).some(isLogin));
}

export function unrecorded({ kind }: Action): NotTried {
  const row = kind === 'rpc' ? acctz.grpc.recorded : acctz.cmd.recorded;
  return restingOn(row, 'a permitted action left no record');
}

export function whyNoRecords(trails: readonly Trail[], dut: Dut): Skip {
  const lost = stepsOf(trails, 'command', 'request', 'rpc').find(
    ({ action, records }) => action.outcome === 'permitted' && isOwed(action) && records.length === 0,
  );
  if (lost) return unrecorded(lost.action);
  const isAboutLogins = trails.some(({ visit }) => !visit.isAdmitted);
  return isAboutLogins ? whyNoLogins(trails, dut) : new NotTried('the device delivered no record of this kind');
}

export function whyNoLogins(trails: readonly Trail[], { profile }: Dut): Skip {
  const { startStop } = profile.accounting;
  if (startStop === false) return new NotApplicable(NO_START_STOP);
  if (startStop === 'auto' && !recordsLogins(trails)) return new NotTried(START_STOP_UNSEEN);
  const unrecordedVisits = trails.filter(({ logins }) => logins.length === 0).map(({ visit }) => visit);
  if (unrecordedVisits.some(({ isAdmitted }) => !isAdmitted))
    return restingOn(acctz.authn.failureRecorded, 'a refusal left no record');
  return unrecordedVisits.some(({ style }) => style !== 'grpc')
    ? restingOn(acctz.session.loginLogout, 'a login left no record')
    : new NotTried('the device delivered no record of an authentication');
}
