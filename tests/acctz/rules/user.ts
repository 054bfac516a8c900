// Who the user was, and how the device made sure of it.
import {
  AuthnDetail_AuthnStatus as AuthnStatus,
  AuthnDetail_AuthnType as AuthnType,
  SessionInfo_SessionStatus as SessionStatus,
  type RecordResponse,
} from '../../../proto/gen/gnsi/acctz_pb.js';
import { nameIn } from '../../common/enums.js';
import { acctz } from '../requirements.js';
import { actionRecords, allRecords, hasStatus } from '../tie.js';
import { expectAll, expectSome, fieldIs, fieldIsFilled, NO_RECORDS, rule } from './rule.js';
import { statusOf } from './session.js';

const NO_LOGINS = 'the device delivered no record of an authentication';
const WITH_AUTHN = [SessionStatus.LOGIN, SessionStatus.ONCE, SessionStatus.ENABLE];

export function authnStatusOf({ sessionInfo }: RecordResponse): string {
  return nameIn(AuthnStatus, sessionInfo?.authn?.status);
}

export const identity = rule(acctz.user.identity, NO_RECORDS, (trails, check) => {
  for (const trail of trails) {
    const { label, user } = trail.visit;
    expectAll(
      check,
      label,
      allRecords(trail),
      fieldIs(`"${user.username}"`, ({ sessionInfo }) => `"${sessionInfo?.user?.identity ?? ''}"`),
    );
  }
});

export const role = rule(acctz.user.role, NO_RECORDS, (trails, check, { profile }) => {
  if (!profile.accounting.roles) return check().skip('the device has no roles or levels (profile.accounting.roles)');
  const roleOf = ({ sessionInfo }: RecordResponse): string => sessionInfo?.user?.role ?? '';
  for (const trail of trails) {
    const {
      label,
      user: { role: native = '' },
    } = trail.visit;
    expectAll(check, label, actionRecords(trail), {
      expected: native ? `a role that contains "${native}"` : 'a role',
      holds: (record) => roleOf(record) !== '' && roleOf(record).includes(native),
      actual: (record) => `"${roleOf(record)}"`,
    });
  }
});

export const authnSuccess = rule(acctz.authn.success, NO_LOGINS, (trails, check) => {
  for (const { visit, logins } of trails) {
    if (visit.isAdmitted) expectSome(check, visit.label, logins, fieldIs('SUCCESS', authnStatusOf));
  }
});

export const authnType = rule(acctz.authn.type, NO_LOGINS, (trails, check) => {
  const typeOf = ({ sessionInfo }: RecordResponse): AuthnType | undefined => sessionInfo?.authn?.type;
  for (const { visit, logins } of trails) {
    // A refused connection may leave nothing but the record of its opening probe.
    const accepted = visit.isAdmitted ? visit.methods : [...visit.methods, AuthnType.NONE];
    expectSome(check, visit.label, logins, {
      expected: visit.methods.map((method) => AuthnType[method]).join(' or '),
      holds: (record) => accepted.some((method) => method === typeOf(record)),
      actual: (record) => nameIn(AuthnType, typeOf(record)),
    });
  }
});

export const authnOnOperation = rule(acctz.authn.onOperation, NO_RECORDS, (trails, check) => {
  const records = trails
    .flatMap(allRecords)
    .filter((record) => !WITH_AUTHN.some((status) => hasStatus(record, status)));
  const presence = (record: RecordResponse): string =>
    record.sessionInfo?.authn ? `present in a record with status ${statusOf(record)}` : 'absent';
  expectAll(check, 'authn', records, fieldIs('absent', presence));
});

export const authnCause = rule(acctz.authn.cause, 'no record has authn.status FAIL or ERROR', (trails, check) => {
  for (const trail of trails) {
    const refusals = allRecords(trail).filter((record) => ['FAIL', 'ERROR'].includes(authnStatusOf(record)));
    expectAll(
      check,
      trail.visit.label,
      refusals,
      fieldIsFilled('cause', ({ sessionInfo }) => sessionInfo?.authn?.cause),
    );
  }
});
