import { formatInstant } from '../../../harness/kit/basics.js';
import type { Dut } from '../../../harness/kit/device.js';
import { NotApplicable, NotTried, restingOn, type Skip } from '../../../harness/kit/journey.js';
import { SessionInfo_SessionStatus as SessionStatus, type RecordResponse } from '../../../proto/gen/gnsi/acctz_pb.js';
import { nameIn } from '../../common/enums.js';
import { acctz } from '../requirements.js';
import { CLOCK_TOLERANCE } from '../tie/signs.js';
import { seemsForwarded } from '../tools/forwarding.js';
import { hasStatus, stampOf } from '../tools/records.js';
import { NO_METADATA_LOGIN } from '../tools/rpc-visits.js';
import { actionRecords, allRecords, isSession, type Trail } from '../tools/trail.js';
import { NO_START_STOP, START_STOP_UNSEEN, whyNoRecords } from './absence.js';
import { stepsOf } from './actions.js';
import { expectAll, expectSome, fieldIs, fieldIsFilled, rule } from './rule.js';

export function statusOf({ sessionInfo }: RecordResponse): string {
  return nameIn(SessionStatus, sessionInfo?.status);
}

export const channelId = rule(acctz.session.channelId, whyNoRecords, (trails, check) => {
  const isZero = fieldIs('"0"', ({ sessionInfo }) => `"${sessionInfo?.channelId ?? ''}"`);
  for (const [subject, styles] of Object.entries({ SSH: ['terminal', 'exec'], gRPC: ['grpc'] })) {
    expectAll(check, subject, trails.filter(({ visit }) => styles.includes(visit.style)).flatMap(allRecords), isZero);
  }
});

export const tty = rule(acctz.session.tty, whyNoRecords, (trails, check) => {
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

export const statusOperation = rule(acctz.session.statusOperation, whyNoRecords, (trails, check) => {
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

function whyNoRequests(trails: readonly Trail[], dut: Dut): Skip {
  if (trails.some(({ visit }) => visit.isPerRequest)) return whyNoRecords(trails, dut);
  if (trails.some(({ visit }) => visit.style === 'grpc')) return new NotApplicable(NO_METADATA_LOGIN);
  return whyNoWeb(dut);
}

export function whyNoWeb({ profile }: Dut): Skip {
  return profile.web.length > 0
    ? new NotTried('the testbed gives no https, where the requests of profile.web go')
    : new NotApplicable('the profile declares no accounted web service (profile.web)');
}

export const statusOnce = rule(acctz.session.statusOnce, whyNoRequests, (trails, check) => {
  for (const { visit, records, subject } of stepsOf(trails, 'rpc', 'request')) {
    if (visit.isPerRequest) expectSome(check, subject, records, fieldIs('ONCE', statusOf));
  }
});

export const loginLogout = rule(acctz.session.loginLogout, whyNoRecords, (trails, check, { profile, config }) => {
  const { startStop } = profile.accounting;
  const recorded = trails.filter((trail) => trail.visit.isAdmitted && allRecords(trail).length > 0);
  const sessions = recorded.filter(isSession);
  if (startStop === false) return check().doesNotApply(NO_START_STOP);
  if (startStop === 'auto' && !sessions.some(({ logins, logouts }) => logins.length + logouts.length > 0))
    return check().skip(START_STOP_UNSEEN);
  for (const trail of recorded) {
    if (trail.visit.isPerRequest && !actionRecords(trail).some((record) => hasStatus(record, SessionStatus.ONCE))) {
      check(trail.visit.label).skip(restingOn(acctz.session.statusOnce, 'a request is not recorded as ONCE'));
      continue;
    }
    const flaw = sessions.includes(trail)
      ? bracketFlaw(trail, config.addressTranslation === true || seemsForwarded(trail, config))
      : undefined;
    check(trail.visit.label).holds(
      flaw === undefined,
      'ONCE records, or actions between LOGIN and LOGOUT',
      flaw ?? (sessions.includes(trail) ? 'the latter' : 'ONCE records'),
    );
  }
});

function bracketFlaw(trail: Trail, isTranslated: boolean): string | undefined {
  const [login, logout] = [trail.logins[0], trail.logouts.at(-1)];
  if (!login || !logout) return `no ${login ? 'LOGOUT' : 'LOGIN'} record`;
  // Without its port, either may be that of another connection of the suite's own client.
  if (isTranslated && trail.visit.style === 'grpc' && trail.visit.user.isShared) return undefined;
  // A stamp that is far off is for the rows about time.
  const { from, to } = trail.visit;
  const isNear = (record: RecordResponse): boolean =>
    stampOf(record) >= from - CLOCK_TOLERANCE && stampOf(record) <= to + CLOCK_TOLERANCE;
  const isBefore = (first: RecordResponse, second: RecordResponse): boolean =>
    stampOf(first) < stampOf(second) && isNear(first) && isNear(second);
  const stray = actionRecords(trail).find((record) => isBefore(record, login) || isBefore(logout, record));
  const at = (record: RecordResponse): string => formatInstant(stampOf(record));
  return stray && `LOGIN at ${at(login)} and LOGOUT at ${at(logout)}, but an action at ${at(stray)}`;
}
