import { status } from '@grpc/grpc-js';
import { StatusError } from '../basics/status-error.js';
import { pathOf } from '../datastore/path.js';
import { MANAGEMENT_SERVER } from '../grpc/servers.js';
import { serverSteps } from '../openconfig/system.js';
import { editErrors } from '../seams/calls.js';
import { withOneServer } from '../seams/data.js';
import { declare, editTestbed, wrap } from '../seams/wrap.js';
import type { Variation } from './variation.js';

const RESTART_MS = 60;
const RPCS_PER_SECOND = 20;
const MAX_OPEN_RPCS = 20;
const FAILURES_TO_LOCK = 5;

export const GRPC_VARIATIONS: Variation[] = [
  {
    name: 'server-restart',
    description: 'Every gRPC server restarts when one is added, changed or removed, which resets the Set that did it',
    journeys: ['certz-3.1', 'certz-x7', 'certz-x12', 'certz-x19', 'authz-1.1'],
    apply({ datastore, grpc }) {
      const settings = (): string =>
        JSON.stringify(datastore.read(pathOf(['system', 'grpc-servers']), 'config').map(({ value }) => String(value)));
      let [before, upAt] = [settings(), 0];
      datastore.onChange(() => {
        if (settings() === before) return;
        before = settings();
        if (grpc.running.size === 0) return;
        upAt = performance.now() + RESTART_MS;
        for (const { server } of grpc.running.values()) server.port.dropConnections();
      });
      wrap(grpc, 'admits', async (admits, ...args) => performance.now() >= upAt && admits(...args));
    },
    excludes: ['service-layout'],
  },
  {
    name: 'one-grpc-server',
    description: 'There is only the management server, and a second one is refused',
    journeys: [
      'certz-2.1',
      'certz-3.1',
      'certz-x4',
      'certz-x6',
      'certz-x10',
      'certz-x20',
      'certz-x21',
      'certz-x16',
      'certz-x19',
      'authz-1.4',
      'authz-2.1',
      'authz-x4',
      'authz-x5',
      'authz-x6',
      'sec-3.1',
      'authz-x9',
      'authz-x10',
      'authz-x12',
    ],
    concedes: { 'sec.authn.beside-certificate': 'skip' },
    excludes: ['service-layout'],
    apply: withOneServer,
  },
  {
    name: 'bad-login-code',
    description: 'A failed login is answered with PERMISSION_DENIED',
    journeys: ['acctz-1.1', 'acctz-8.1', 'acctz-x8', 'pathz-2', 'sec-3.1'],
    apply: (router) =>
      editErrors(router, (_call, code) => (code === status.UNAUTHENTICATED ? status.PERMISSION_DENIED : code)),
  },
  {
    name: 'service-layout',
    description: 'Each gRPC service has a server and a port of its own',
    journeys: [
      'acctz-1.1',
      'acctz-x8',
      'credentialz-4',
      'certz-x1',
      'certz-x12',
      'authz-1.1',
      'authz-x7',
      'pathz-1',
      'pathz-2',
      'sec-3.1',
      'pathz-x13',
      'acctz-x10',
    ],
    excludes: ['translated-address'],
    apply(router) {
      const { datastore, grpc } = router;
      wrap(grpc, 'offers', (offers, server, service) =>
        server === MANAGEMENT_SERVER ? service === 'GNMI' : offers(server, service),
      );
      editTestbed(router, async (dut) => {
        delete dut.secondHost;
        for (const service of ['gnoi', 'gnsi', 'gribi', 'p4rt'] as const) {
          const name = `only ${service}`;
          datastore.change((edit) =>
            edit.update(pathOf([...serverSteps(name), 'config']), { services: [service.toUpperCase()] }),
          );
          const port = grpc.running.get(name)?.server.port;
          await port?.listening;
          dut.grpc[service] = { port: port?.number ?? 0 };
        }
      });
    },
  },
  {
    name: 'rate-limited',
    description: `There can be ${RPCS_PER_SECOND} RPCs a second and ${MAX_OPEN_RPCS} at once, and ${FAILURES_TO_LOCK} wrong passwords in a row lock an account`,
    journeys: [
      'acctz-3.1',
      'acctz-7.1',
      'acctz-8.1',
      'credentialz-1',
      'credentialz-x7',
      'certz-3.1',
      'authz-1.1',
      'pathz-3',
      'sec-3.1',
      'credentialz-x19',
    ],
    apply(router) {
      const { gate, accounts } = router;
      // A bucket that holds a second's worth.
      let [tokens, countedAt, open] = [RPCS_PER_SECOND, performance.now(), 0];
      wrap(gate, 'admit', (admit, call, received) => {
        const now = performance.now();
        tokens = Math.min(RPCS_PER_SECOND, tokens + ((now - countedAt) / 1000) * RPCS_PER_SECOND);
        countedAt = now;
        if (tokens < 1 || open >= MAX_OPEN_RPCS) throw new StatusError(status.RESOURCE_EXHAUSTED, 'too many requests');
        tokens -= 1;
        open += 1;
        call.signal.addEventListener('abort', () => (open -= 1));
        return admit(call, received);
      });
      const failures = new Map<string, number>();
      wrap(accounts, 'checkPassword', (check, username, password) => {
        const user = check(username, password);
        const count = failures.get(username) ?? 0;
        if (count >= FAILURES_TO_LOCK) return { ...user, role: undefined, refusal: 'the account is locked' };
        if (accounts.exists(username)) failures.set(username, user.refusal === undefined ? 0 : count + 1);
        return user;
      });
      declare(router, 'limits', { rpcsPerMinute: 60 * RPCS_PER_SECOND });
    },
  },
];
