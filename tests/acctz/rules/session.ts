import { SessionInfo_SessionStatus as SessionStatus, type RecordResponse } from '../../../proto/gen/gnsi/acctz_pb.js';
import { formatInstant } from '../../../harness/support/time.js';
import { nameIn } from '../../common/enums.js';
import { stampOf } from '../records.js';
import { acctz } from '../requirements.js';
import { actionRecords, allRecords, hasStatus, isSession, type Trail } from '../tie.js';
import { subjectOf } from './actions.js';
import { expectAll, expectSome, fieldIs, fieldIsFilled, NO_RECORDS, rule } from './rule.js';

export const NO_START_STOP = 'the device has no start/stop accounting (profile.accounting.startStop)';

export function statusOf({ sessionInfo }: RecordResponse): string {
  return nameIn(SessionStatus, sessionInfo?.status);
}

export const channelId = rule(acctz.session.channelId, NO_RECORDS, (trails, check) => {
  const isZero = fieldIs('"0"', ({ sessionInfo }) => `"${sessionInfo?.channelId ?? ''}"`);
  expectAll(check, 'SSH', trails.flatMap(allRecords), isZero);
});

export const tty = rule(acctz.session.tty, NO_RECORDS, (trails, check) => {
  const isNamed = fieldIsFilled('tty', ({ sessionInfo }) => sessionInfo?.tty);
  for (const trail of trails.filter(({ visit }) => visit.style === 'terminal')) {
    expectAll(check, trail.visit.label, actionRecords(trail), isNamed);
  }
});

export const statusOperation = rule(acctz.session.statusOperation, NO_RECORDS, (trails, check) => {
  for (const { visit, steps } of trails) {
    const accepted = visit.style === 'exec' ? [SessionStatus.OPERATION, SessionStatus.ONCE] : [SessionStatus.OPERATION];
    const expectation = {
      expected: accepted.map((status) => SessionStatus[status]).join(' or '),
      holds: (record: RecordResponse) => accepted.some((status) => hasStatus(record, status)),
      actual: statusOf,
    };
    for (const { action, records } of steps) expectSome(check, subjectOf(action, visit), records, expectation);
  }
});

export const statusOnce = rule(
  acctz.session.statusOnce,
  'no request of this journey is authenticated individually',
  () => undefined,
);

export const loginLogout = rule(acctz.session.loginLogout, NO_RECORDS, (trails, check, { profile }) => {
  const { startStop } = profile.accounting;
  const sessions = trails.filter((trail) => isSession(trail) && allRecords(trail).length > 0);
  if (startStop === false) return check().skip(NO_START_STOP);
  if (startStop === 'auto' && !sessions.some(({ logins, logouts }) => logins.length + logouts.length > 0)) {
    return check().skip(
      'no login or logout was recorded. If the device has start/stop accounting, set profile.accounting.startStop to true',
    );
  }
  for (const trail of sessions) {
    const flaw = bracketFlaw(trail);
    check(trail.visit.label).holds(flaw === undefined, 'LOGIN, then the actions, then LOGOUT', flaw ?? 'as expected');
  }
});

function bracketFlaw(trail: Trail): string | undefined {
  const [login, logout] = [trail.logins[0], trail.logouts.at(-1)];
  if (!login || !logout) return `no ${login ? 'LOGOUT' : 'LOGIN'} record`;
  const stray = actionRecords(trail).find(
    (record) => stampOf(record) < stampOf(login) || stampOf(record) > stampOf(logout),
  );
  const at = (record: RecordResponse): string => formatInstant(stampOf(record));
  return stray && `LOGIN at ${at(login)} and LOGOUT at ${at(logout)}, but an action at ${at(stray)}`;
}
