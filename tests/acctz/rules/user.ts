// Who the user was, and how the device made sure of it.
import type { Dut } from '../../../harness/kit/device.js';
import type { Skip } from '../../../harness/kit/journey.js';
import {
  AuthnDetail_AuthnStatus as AuthnStatus,
  AuthnDetail_AuthnType as AuthnType,
  SessionInfo_SessionStatus as SessionStatus,
  type RecordResponse,
} from '../../../proto/gen/gnsi/acctz_pb.js';
import { nameIn } from '../../common/enums.js';
import { acctz } from '../requirements.js';
import { namesOf } from '../tie/signs.js';
import { hasStatus, isRefusal } from '../tools/records.js';
import { allRecords, type Trail } from '../tools/trail.js';
import type { Action, Visit } from '../tools/visit.js';
import { whyNoLogins, whyNoRecords } from './absence.js';
import { stepsOf } from './actions.js';
import { expectAll, expectSome, fieldIs, fieldIsFilled, rule } from './rule.js';
import { statusOf } from './session.js';

const WITH_AUTHN = [SessionStatus.LOGIN, SessionStatus.ONCE, SessionStatus.ENABLE];

export function authnStatusOf({ sessionInfo }: RecordResponse): string {
  return nameIn(AuthnStatus, sessionInfo?.authn?.status);
}

/** The records of each authentication: a login, a request with its own credentials, or a privilege change. */
function authentications(
  trails: readonly Trail[],
  isOfInterest: (action: Action) => boolean = () => true,
): { visit: Visit; subject: string; records: RecordResponse[] }[] {
  const ofActions = stepsOf(trails, 'rpc', 'request', 'enable').filter(({ action }) => isOfInterest(action));
  return [
    ...trails.map(({ visit, logins }) => ({ visit, subject: visit.label, records: logins })),
    ...ofActions.map(({ visit, subject, records }) => ({
      visit,
      subject,
      records: records.filter((record) => WITH_AUTHN.some((status) => hasStatus(record, status))),
    })),
  ];
}

function whyNoAuthentications(trails: readonly Trail[], dut: Dut): Skip {
  const hasRecords = trails.some((trail) => allRecords(trail).length > 0);
  return hasRecords ? whyNoLogins(trails, dut) : whyNoRecords(trails, dut);
}

export const identity = rule(acctz.user.identity, whyNoRecords, (trails, check) => {
  for (const trail of trails) {
    const { label, user } = trail.visit;
    const identityOf = ({ sessionInfo }: RecordResponse): string => sessionInfo?.user?.identity ?? '';
    expectAll(check, label, allRecords(trail), {
      expected: namesOf(user)
        .map((name) => `"${name}"`)
        .join(' or '),
      holds: (record) => namesOf(user).includes(identityOf(record)),
      actual: (record) => `"${identityOf(record)}"`,
    });
  }
});

export const role = rule(acctz.user.role, whyNoRecords, (trails, check, { profile }) => {
  if (!profile.accounting.roles)
    return check().doesNotApply('the device is declared to have no roles or levels (profile.accounting.roles)');
  const roleOf = ({ sessionInfo }: RecordResponse): string => sessionInfo?.user?.role ?? '';
  for (const trail of trails) {
    const {
      label,
      user: { role: native = '' },
    } = trail.visit;
    // A login that was not let in has no role, whether it was refused or was only a client's opening probe.
    const records = allRecords(trail).filter((record) => !trail.logins.includes(record) || !isRefusal(record));
    expectAll(check, label, trail.visit.isAdmitted ? records : [], {
      expected: native ? `a role that contains "${native}"` : 'a role',
      holds: (record) => roleOf(record) !== '' && roleOf(record).includes(native),
      actual: (record) => `"${roleOf(record)}"`,
    });
  }
});

export const authnSuccess = rule(acctz.authn.success, whyNoAuthentications, (trails, check) => {
  for (const { visit, subject, records } of authentications(trails, ({ outcome }) => outcome === 'permitted')) {
    if (visit.isAdmitted) expectSome(check, subject, records, fieldIs('SUCCESS', authnStatusOf));
  }
});

export const authnType = rule(acctz.authn.type, whyNoAuthentications, (trails, check) => {
  const typeOf = ({ sessionInfo }: RecordResponse): AuthnType | undefined => sessionInfo?.authn?.type;
  for (const { visit, subject, records } of authentications(trails)) {
    // A refused connection may leave nothing but the record of its opening probe.
    const accepted = visit.isAdmitted ? visit.methods : [...visit.methods, AuthnType.NONE];
    expectSome(check, subject, records, {
      expected: visit.methods.map((method) => AuthnType[method]).join(' or '),
      holds: (record) => accepted.some((method) => method === typeOf(record)),
      actual: (record) => nameIn(AuthnType, typeOf(record)),
    });
  }
});

export const authnOnOperation = rule(acctz.authn.onOperation, whyNoRecords, (trails, check) => {
  const records = trails
    .flatMap(allRecords)
    .filter((record) => !WITH_AUTHN.some((status) => hasStatus(record, status)));
  const presence = (record: RecordResponse): string =>
    record.sessionInfo?.authn ? `present in a record with status ${statusOf(record)}` : 'absent';
  expectAll(check, 'authn', records, fieldIs('absent', presence));
});

export const authnCause = rule(acctz.authn.cause, whyNoLogins, (trails, check) => {
  for (const trail of trails) {
    const refusals = allRecords(trail).filter(isRefusal);
    expectAll(
      check,
      trail.visit.label,
      refusals,
      fieldIsFilled('cause', ({ sessionInfo }) => sessionInfo?.authn?.cause),
    );
  }
});
