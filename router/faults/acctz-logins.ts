import {
  AuthnDetail_AuthnStatus as AuthnStatus,
  AuthnDetail_AuthnType as AuthnType,
  SessionInfo_SessionStatus as SessionStatus,
  type AuthnDetail,
  type SessionInfo,
} from '../../proto/gen/gnsi/acctz_pb.js';
import { dropRecords, editSessions } from '../seams/records.js';
import type { Modification } from '../seams/wrap.js';
import { fault } from './fault.js';

/** Changes the records with this status and this outcome of authentication. */
function editAttempts(
  status: SessionStatus,
  outcome: AuthnStatus,
  edit: (session: SessionInfo, authn: AuthnDetail) => unknown,
): Modification {
  return editSessions(
    (session) => session.status === status && session.authn?.status === outcome && edit(session, session.authn),
  );
}

const { LOGIN, ONCE, ENABLE, OPERATION } = SessionStatus;
const { SUCCESS, FAIL, ERROR } = AuthnStatus;

export const ACCTZ_LOGIN_FAULTS = [
  fault(
    'acctz.authn.failure-recorded',
    'Refusals are not recorded',
    dropRecords(
      ({ sessionInfo }) =>
        sessionInfo?.status !== ENABLE && [FAIL, ERROR].includes(sessionInfo?.authn?.status ?? SUCCESS),
    ),
  ),
  fault(
    'acctz.authn.failure-login',
    'A refused login is recorded as ERROR',
    editAttempts(LOGIN, FAIL, (_session, authn) => (authn.status = ERROR)),
  ),
  fault(
    'acctz.authn.failure-once',
    'A refused RPC is recorded as LOGIN',
    editAttempts(ONCE, FAIL, (session) => (session.status = LOGIN)),
  ),
  fault(
    'acctz.authn.backend-error',
    'A login that nobody could decide is recorded as FAIL',
    editAttempts(LOGIN, ERROR, (_session, authn) => (authn.status = FAIL)),
  ),
  fault(
    'acctz.authn.failure-minimal',
    'A refused user has a role',
    editSessions(({ user, authn }) => user && authn?.cause && (user.role = 'guest')),
  ),
  fault(
    'acctz.authn.type:certificate',
    'Certificate logins are recorded as key logins',
    editAttempts(
      LOGIN,
      SUCCESS,
      (_session, authn) => authn.type === AuthnType.SSHCERT && (authn.type = AuthnType.SSHKEY),
    ),
  ),
  fault(
    'acctz.enable.refused',
    'A wrong secret is not recorded',
    dropRecords(({ sessionInfo }) => sessionInfo?.status === ENABLE && sessionInfo.authn?.status === FAIL),
  ),
  fault(
    'acctz.enable.granted',
    'A privilege change gives the old role',
    editAttempts(ENABLE, SUCCESS, ({ user }) => user && (user.role = 'operator')),
  ),
  fault('acctz.enable.granted:later', 'Commands after a privilege change keep the role of the login', (router) => {
    const roles = new Map<string | undefined, string>();
    editSessions(({ user, status }) => {
      if (user && status === LOGIN) roles.set(user.identity, user.role);
      if (user && status === OPERATION) user.role = roles.get(user.identity) ?? user.role;
    })(router);
  }),
  fault(
    'acctz.user.command-principal',
    'Only LOGIN and LOGOUT have the principal',
    editSessions(({ user, status }) => user && status === OPERATION && (user.sshPrincipal = '')),
  ),
  fault(
    'acctz.user.ssh-principal',
    'The principal is left out',
    editSessions(({ user }) => user && (user.sshPrincipal = '')),
  ),
  fault(
    'acctz.session.console-no-socket',
    'Console records say TCP',
    editSessions((session) => (session.ipProto = 6)),
  ),
];
