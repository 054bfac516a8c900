// Limits on connections and failed logins. Times are shorter than on a real device, and the testbed declares none of them.
import type { Socket } from 'node:net';
import { status } from '@grpc/grpc-js';
import type { Authentication } from '../aaa/session.js';
import { StatusError } from '../basics/status-error.js';
import { editTestbed, wrap } from '../seams/wrap.js';
import type { Port } from '../system/port.js';
import type { Variation } from './variation.js';

const SSH_INTERVAL_MS = 400;
const MOST_CONNECTIONS = 5;
/** A tenth of OpenSSH's. */
const PENALTY_MS = { failed: 500, noLogin: 100, ban: 1500 };
const FAILURES_TO_LOCK = 3;
const GRPC_BAN = { failures: 20, ms: 1500 };

function limitConnections(port: Port): void {
  const open = new Set<Socket>();
  wrap(port, 'accept', (accept, socket) => {
    if (open.size >= MOST_CONNECTIONS) return void socket.destroy();
    open.add(socket.once('close', () => open.delete(socket)));
    accept(socket);
  });
}

export const LIMITING_HABITS: Variation[] = [
  {
    name: 'habit:ssh-rate',
    description: `The SSH server takes one new connection in ${SSH_INTERVAL_MS} ms, and resets the others`,
    journeys: ['acctz-3.1', 'acctz-7.1', 'credentialz-4', 'ssh-1'],

    apply({ ssh }) {
      let lastAt = -Infinity;
      wrap(ssh.port, 'accept', (accept, socket) => {
        if (performance.now() - lastAt < SSH_INTERVAL_MS) return void socket.resetAndDestroy();
        lastAt = performance.now();
        accept(socket);
      });
    },
  },
  {
    name: 'habit:few-connections',
    description: `SSH and the management gRPC server each take ${MOST_CONNECTIONS} connections at once`,
    journeys: ['acctz-3.1', 'acctz-x11', 'authz-2.2', 'certz-x6', 'credentialz-x3', 'pathz-3'],

    apply(router) {
      const { ssh, grpc } = router;
      limitConnections(ssh.port);
      editTestbed(router, () => grpc.running.forEach(({ server }) => limitConnections(server.port)));
    },
  },
  {
    name: 'habit:source-penalty',
    description: 'SSH connections that do not log in add up to a ban of their address, as from OpenSSH 9.8',
    journeys: ['acctz-7.1', 'acctz-9.1', 'credentialz-1'],

    apply({ ssh, accountant }) {
      let [until, isBanned] = [0, false];
      const outcomes = new Map<number | undefined, 'failed' | 'admitted'>();
      wrap(accountant, 'login', (account, session) => {
        outcomes.set(session.ends?.remotePort, session.user.refusal === undefined ? 'admitted' : 'failed');
        account(session);
      });
      wrap(ssh.port, 'accept', (accept, socket) => {
        isBanned &&= performance.now() < until;
        if (isBanned)
          return void socket
            .on('error', () => undefined)
            .resume()
            .end('Not allowed at this time\r\n');
        const { remotePort } = socket;
        socket.once('close', () => {
          const outcome = outcomes.get(remotePort) ?? 'noLogin';
          outcomes.delete(remotePort);
          if (outcome === 'admitted') return;
          until = Math.max(until, performance.now()) + PENALTY_MS[outcome];
          isBanned ||= until - performance.now() > PENALTY_MS.ban;
        });
        accept(socket);
      });
    },
  },
  {
    name: 'habit:account-lockout',
    description: `${FAILURES_TO_LOCK} failed logins in a row, by any method, lock an account for good`,
    journeys: [
      'acctz-7.1',
      'acctz-8.1',
      'credentialz-1',
      'credentialz-x1',
      'credentialz-x9',
      'credentialz-x19',
      'credentialz-x20',
      'sec-3.1',
    ],

    apply({ accounts, ssh }) {
      const failures = new Map<string, number>();
      function counted(username: string, user: Authentication): Authentication {
        const count = failures.get(username) ?? 0;
        if (count >= FAILURES_TO_LOCK) return { ...user, role: undefined, refusal: 'the account is locked' };
        failures.set(username, user.refusal === undefined ? 0 : count + 1);
        return user;
      }
      wrap(accounts, 'checkPassword', (check, username, password) => counted(username, check(username, password)));
      wrap(ssh.login.keys, 'check', (check, offer) => counted(offer.username, check(offer)));
    },
  },
  {
    name: 'habit:grpc-ban',
    description: `${GRPC_BAN.failures} failed gRPC logins ban the address for ${GRPC_BAN.ms} ms`,
    journeys: ['sec-3.1'],
    skips: ['sec-3.1'],

    apply({ gate }) {
      let [failures, until] = [0, 0];
      wrap(gate, 'admit', (admit, call, received) => {
        if (performance.now() < until) throw new StatusError(status.UNAUTHENTICATED, 'too many failed logins');
        return admit(call, received).catch((error: unknown) => {
          const isFailure = error instanceof StatusError && error.code === status.UNAUTHENTICATED;
          if (isFailure && ++failures % GRPC_BAN.failures === 0) until = performance.now() + GRPC_BAN.ms;
          throw error;
        });
      });
    },
  },
];
