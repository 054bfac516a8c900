import { status } from '@grpc/grpc-js';
import { StatusError } from '../basics/status-error.js';
import { editErrors } from '../seams/calls.js';
import { editTestbed, wrap } from '../seams/wrap.js';
import type { Variation } from './variation.js';

const FAILURES_TO_LOCK = 8;

export const GRPC_LOGIN_VARIATIONS: Variation[] = [
  {
    name: 'bad-login-closes',
    description: 'A failed gRPC login closes the connection',
    journeys: ['sec-3.1'],
    excludes: ['*'],
    apply: ({ gate, grpc }) =>
      wrap(gate, 'authenticate', (authenticate, call) => {
        const caller = authenticate(call);
        if (caller.refusal !== undefined) grpc.running.get(call.connection.server)?.server.port.dropConnections();
        return caller;
      }),
  },
  {
    name: 'late-login-check',
    description: 'A stream is authenticated at its first message, and a failed login is UNKNOWN',
    journeys: ['sec-3.1'],
    excludes: ['*'],
    apply(router) {
      wrap(router.gate, 'admit', async (admit, call, received) => {
        if (router.gate.authenticate(call).refusal === undefined) return admit(call, received);
        if (!(await received[Symbol.asyncIterator]().next()).done) return admit(call, received);
        throw new StatusError(status.ABORTED, 'the stream ended without a request');
      });
      editErrors(router, (_call, code) => (code === status.UNAUTHENTICATED ? status.UNKNOWN : code));
    },
  },
  {
    name: 'client-certificate',
    description: 'The testbed has a client certificate beside its password, and the certificate alone logs in',
    journeys: ['sec-3.1'],
    excludes: ['*'],
    apply: (router) =>
      editTestbed(router, (dut) => void Object.assign(dut.grpc.tls, router.factory.certificates.client)),
  },
  {
    name: 'lasting-lockout',
    description: `${FAILURES_TO_LOCK} wrong passwords lock an account, whatever right ones come between`,
    journeys: ['sec-3.1', 'credentialz-x24'],
    skips: ['sec-3.1', 'credentialz-x24'],
    excludes: ['*'],
    apply({ accounts }) {
      const failures = new Map<string, number>();
      wrap(accounts, 'checkPassword', (check, username, password) => {
        const [user, count] = [check(username, password), failures.get(username) ?? 0];
        if (user.refusal !== undefined) failures.set(username, count + 1);
        return count < FAILURES_TO_LOCK ? user : { ...user, role: undefined, refusal: 'the account is locked' };
      });
    },
  },
];
