import { SessionInfo_SessionStatus as SessionStatus, type RecordResponse } from '../../../proto/gen/gnsi/acctz_pb.js';
import { formatInstant } from '../../../harness/support/time.js';
import { nameIn } from '../../common/enums.js';
import { stampOf } from '../records.js';
import { acctz } from '../requirements.js';
import { actionRecords, allRecords, hasStatus, isSession, type Trail } from '../tie.js';
import { stepsOf } from './actions.js';
import { expectAll, expectSome, fieldIs, fieldIsFilled, NO_RECORDS, rule } from './rule.js';

export const NO_START_STOP = 'the device has no start/stop accounting (profile.accounting.startStop)';

export const START_STOP_UNSEEN =
  'no login or logout was recorded. If the device has start/stop accounting, set profile.accounting.startStop to true';

export function statusOf({ sessionInfo }: RecordResponse): string {
  return nameIn(SessionStatus, sessionInfo?.status);
}

export const channelId = rule(acctz.session.channelId, NO_RECORDS, (trails, check) => {
  const isZero = fieldIs('"0"', ({ sessionInfo }) => `"${sessionInfo?.channelId ?? ''}"`);
  for (const [subject, styles] of Object.entries({ SSH: ['terminal', 'exec'], gRPC: ['grpc'] })) {
    expectAll(check, subject, trails.filter(({ visit }) => styles.includes(visit.style)).flatMap(allRecords), isZero);
  }
});

export const tty = rule(acctz.session.tty, NO_RECORDS, (trails, check) => {
  const isNamed = fieldIsFilled('tty', ({ sessionInfo }) => sessionInfo?.tty);
  for (const { visit, records, subject } of stepsOf(trails, 'command', 'rpc')) {
    if (visit.style === 'grpc')
      expectAll(
        check,
        subject,
        records,
        fieldIs('""', ({ sessionInfo }) => `"${sessionInfo?.tty ?? ''}"`),
      );
    else if (visit.style !== 'exec') expectAll(check, subject, records, isNamed);
  }
});

export const statusOperation = rule(acctz.session.statusOperation, NO_RECORDS, (trails, check) => {
  for (const { visit, records, subject } of stepsOf(trails, 'command')) {
    const accepted = visit.style === 'exec' ? [SessionStatus.OPERATION, SessionStatus.ONCE] : [SessionStatus.OPERATION];
    const expectation = {
      expected: accepted.map((status) => SessionStatus[status]).join(' or '),
      holds: (record: RecordResponse) => accepted.some((status) => hasStatus(record, status)),
      actual: statusOf,
    };
    expectSome(check, subject, records, expectation);
  }
});

export const statusOnce = rule(
  acctz.session.statusOnce,
  'no request of this journey is authenticated individually',
  (trails, check) => {
    for (const { visit, records, subject } of stepsOf(trails, 'rpc', 'request')) {
      if (visit.isPerRequest) expectSome(check, subject, records, fieldIs('ONCE', statusOf));
    }
  },
);

export const loginLogout = rule(acctz.session.loginLogout, NO_RECORDS, (trails, check, { profile }) => {
  const { startStop } = profile.accounting;
  const recorded = trails.filter((trail) => trail.visit.isAdmitted && allRecords(trail).length > 0);
  const sessions = recorded.filter(isSession);
  if (startStop === false) return check().skip(NO_START_STOP);
  if (startStop === 'auto' && !sessions.some(({ logins, logouts }) => logins.length + logouts.length > 0))
    return check().skip(START_STOP_UNSEEN);
  for (const trail of recorded) {
    const flaw = sessions.includes(trail) ? bracketFlaw(trail) : undefined;
    check(trail.visit.label).holds(
      flaw === undefined,
      'ONCE records, or actions between LOGIN and LOGOUT',
      flaw ?? (sessions.includes(trail) ? 'the latter' : 'ONCE records'),
    );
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
