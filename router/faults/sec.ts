import { gNMI, type SetRequest } from '../../proto/gen/gnmi/gnmi_pb.js';
import { System } from '../../proto/gen/gnoi/system_pb.js';
import { AuthnDetail_AuthnType as AuthnType } from '../../proto/gen/gnsi/acctz_pb.js';
import { ADMIN_USERNAME } from '../aaa/accounts.js';
import type { Authentication } from '../aaa/session.js';
import type { Router } from '../assembly/router.js';
import { ADMIN_ROLE } from '../openconfig/system.js';
import type { Call, GrpcConnection } from '../rpc/call.js';
import { wrap, type Modification } from '../seams/wrap.js';
import { fault } from './fault.js';

type Sent = Record<'username' | 'password', string | undefined>;

/** Lets in a caller whose login has been refused. */
function admitting(isLetIn: (sent: Sent, call: Call, router: Router) => boolean): Modification {
  return (router) =>
    wrap(router.gate, 'authenticate', (authenticate, call) => {
      const caller = authenticate(call);
      const [username, password] = ['username', 'password'].map((key) => call.metadata.get(key)[0]?.toString());
      return caller.refusal !== undefined && isLetIn({ username, password }, call, router)
        ? { type: AuthnType.PASSWORD, identity: caller.identity, role: ADMIN_ROLE }
        : caller;
    });
}

export const SEC_FAULTS = [
  fault(
    'sec.authn.wrong-password',
    'gRPC takes any password for an account that exists',
    admitting(({ username = '', password }, _call, { accounts }) => Boolean(password) && accounts.exists(username)),
  ),
  fault(
    'sec.authn.wrong-password:reboot',
    'Reboot takes any password',
    admitting(({ password }, { method }) => Boolean(password) && method === System.method.reboot),
  ),
  fault(
    'sec.authn.wrong-password:suffix',
    'A stream takes the right password with a character added',
    admitting(
      ({ username = '', password = '' }, { method }, { accounts }) =>
        method.methodKind !== 'unary' && !accounts.checkPassword(username, password.slice(0, -1)).refusal,
    ),
  ),
  fault(
    'sec.authn.wrong-password:master',
    "The administrator's password opens every account",
    admitting(
      ({ username = '', password = '' }, _call, { accounts }) =>
        accounts.exists(username) && !accounts.checkPassword(ADMIN_USERNAME, password).refusal,
    ),
  ),
  fault('sec.authn.wrong-password:cached', 'A password is checked once for each connection', ({ gate }) => {
    const known = new WeakMap<GrpcConnection, Authentication>();
    wrap(gate, 'authenticate', (authenticate, call) => {
      const [caller, earlier] = [authenticate(call), known.get(call.connection)];
      if (caller.refusal === undefined) known.set(call.connection, caller);
      return earlier?.identity === caller.identity && call.metadata.get('password')[0] ? earlier : caller;
    });
  }),
  fault('sec.authn.wrong-password:applied', 'A Set is applied before its password is refused', ({ gate, gnmi }) =>
    wrap(gate, 'admit', async (admit, call, received) => {
      const isWrong = call.metadata.get('password')[0] && gate.authenticate(call).refusal !== undefined;
      if (call.method === gNMI.method.set && isWrong)
        for await (const request of received) gnmi.set(request as SetRequest, call);
      return admit(call, received);
    }),
  ),
  fault(
    'sec.authn.no-password',
    'Reboot needs no login',
    admitting(({ username }, { method }) => username === undefined && method === System.method.reboot),
  ),
  fault(
    'sec.authn.no-password:empty',
    'An empty password is not checked',
    admitting(({ password }) => password === ''),
  ),
  fault(
    'sec.authn.beside-certificate',
    'The password of a client with a certificate is not checked',
    admitting((_sent, { connection }) => connection.certificate !== undefined),
  ),
];
