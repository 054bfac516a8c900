import { status } from '@grpc/grpc-js';
import { AuthnDetail_AuthnType as AuthnType } from '../../proto/gen/gnsi/acctz_pb.js';
import { Authz } from '../../proto/gen/gnsi/authz_pb.js';
import { StatusError } from '../basics/status-error.js';
import type { GrpcConnection } from '../rpc/call.js';
import { editResponses } from '../seams/calls.js';
import { declare, wrap } from '../seams/wrap.js';
import { versioned } from '../system/versioned.js';
import type { Variation } from './variation.js';

const FACTORY_POLICY = JSON.stringify({ name: 'factory', allow_rules: [{ name: 'everyone' }] });

function withKeysReversed(_key: string, value: unknown): unknown {
  const isObject = typeof value === 'object' && value !== null && !Array.isArray(value);
  return isObject ? Object.fromEntries(Object.entries(value).reverse()) : value;
}

export const POLICY_VARIATIONS: Variation[] = [
  {
    name: 'no-initial-policy',
    description:
      'The plain router starts without an authz policy; this is the other legal choice, a factory policy that nothing removes',
    journeys: ['authz-x1', 'authz-1.1', 'authz-2.2', 'authz-3'],
    skips: ['authz-x1'],
    apply(router) {
      const { authz, clock } = router;
      const document = { text: FACTORY_POLICY, rules: authz.parse(FACTORY_POLICY) };
      authz.store.committed = { policy: versioned(document, { version: 'factory', createdOn: clock.seconds() }) };
      wrap(authz.store, 'clear', () => undefined);
      declare(router, 'authz', { removal: false });
    },
  },
  {
    name: 'policy-reformatted',
    description: 'Authz Get returns the policy indented, with its keys in another order',
    journeys: ['authz-1.1', 'authz-2.2', 'authz-3', 'authz-4'],
    apply: (router) =>
      editResponses(router, Authz.method.get, (response) => {
        response.policy = JSON.stringify(JSON.parse(response.policy), withKeysReversed, 4);
      }),
  },
  {
    name: 'roles-also-apply',
    description:
      'A certificate that names no account gets a role, which denies Ping and Modify whatever the policy says',
    journeys: ['authz-1.2', 'authz-1.4', 'authz-1.5', 'authz-x9'],
    apply: ({ gate }) =>
      wrap(gate, 'authorize', (authorize, call, caller) =>
        caller.type === AuthnType.TLSCERT && caller.role === undefined && /\/(Ping|Modify)$/.test(call.path)
          ? { permitted: false, detail: 'not permitted to the role guest' }
          : authorize(call, caller),
      ),
  },
  {
    name: 'old-sessions-keep-authz',
    description: 'A connection keeps the authz policy under which it made its first call',
    journeys: [
      'authz-1.2',
      'authz-1.3',
      'authz-2.2',
      'authz-x3',
      'authz-x4',
      'authz-x5',
      'authz-x6',
      'authz-x9',
      'authz-x10',
    ],
    concedes: { 'authz.enforce.open-connections': 'warn' },
    apply({ authz }) {
      const kept = new WeakMap<GrpcConnection, ReturnType<typeof authz.policyInForce>>();
      let asking: GrpcConnection | undefined;
      wrap(authz, 'policyInForce', (current) => (asking ? kept.get(asking) : current()));
      wrap(authz, 'permits', (permits, call, caller) => {
        if (!kept.has(call.connection)) kept.set(call.connection, authz.policyInForce());
        asking = call.connection;
        const isPermitted = permits(call, caller);
        asking = undefined;
        return isPermitted;
      });
    },
  },
  {
    name: 'one-authz-upload',
    description: 'An authz rotation takes one upload, and a second one ends it with an error',
    journeys: ['authz-x10', 'authz-x14'],
    apply: ({ authz: { store } }) =>
      wrap(store, 'upload', (upload, ...args) => {
        if (store.provisional) throw new StatusError(status.FAILED_PRECONDITION, 'Finalize is expected');
        upload(...args);
      }),
  },
  {
    name: 'pathz-drops-subscriptions',
    description: 'Subscriptions end as soon as a pathz policy is uploaded, and not only when it is finalized',
    journeys: ['pathz-2', 'pathz-x3', 'pathz-x5'],
    apply({ pathz, pathGuard }) {
      let nextUpload = new AbortController();
      wrap(pathz.store, 'upload', (upload, ...args) => {
        upload(...args);
        nextUpload.abort(new StatusError(status.ABORTED, 'a pathz rotation has begun'));
        nextUpload = new AbortController();
      });
      wrap(pathGuard, 'untilNextPolicy', (until, call) => AbortSignal.any([nextUpload.signal, until(call)]));
    },
  },
];
