// Probe and Get are right in all of these. Only real calls show them.
import { status } from '@grpc/grpc-js';
import { gNMI } from '../../proto/gen/gnmi/gnmi_pb.js';
import { Authz } from '../../proto/gen/gnsi/authz_pb.js';
import type { Router } from '../assembly/router.js';
import type { AuthzDocument } from '../authz/service.js';
import { StatusError } from '../basics/status-error.js';
import { MANAGEMENT_SERVER } from '../grpc/servers.js';
import type { Call, GrpcConnection } from '../rpc/call.js';
import { editErrors } from '../seams/calls.js';
import { abandonmentOf } from '../seams/rotations.js';
import { wrap, type Modification } from '../seams/wrap.js';
import type { Versioned } from '../system/versioned.js';
import { fault } from './fault.js';

type Policy = Versioned<AuthzDocument> | undefined;

function exempts(isExempt: (call: Call) => boolean): Modification {
  return ({ authz }) => wrap(authz, 'permits', (permits, call, caller) => permits(call, caller) || isExempt(call));
}

/** Holds real calls against another policy than the one in force. */
export function enforceInstead({ authz }: Router, choose: (inForce: Policy, call: Call) => Policy): void {
  let asking: Call | undefined;
  wrap(authz, 'policyInForce', (inForce) => (asking ? choose(inForce(), asking) : inForce()));
  wrap(authz, 'permits', (permits, call, caller) => {
    asking = call;
    try {
      return permits(call, caller);
    } finally {
      asking = undefined;
    }
  });
}

/** Real calls follow what `note` was last given, until the next upload or the removal of the policy. */
function goesStale(arrange: (router: Router, note: (policy: Policy) => void) => void): Modification {
  return (router) => {
    let stale: { policy: Policy } | undefined;
    enforceInstead(router, (inForce) => (stale && inForce ? stale.policy : inForce));
    wrap(router.authz.store, 'stage', (stage, value) => {
      stale = undefined;
      stage(value);
    });
    arrange(router, (policy) => (stale = { policy }));
  };
}

/** A rejected upload leaves real calls without any policy. */
function opensUpAfter(isCause: (error: StatusError) => boolean): Modification {
  return goesStale(({ authz }, note) =>
    wrap(authz, 'rotate', async function* (rotate, requests) {
      try {
        yield* rotate(requests);
      } catch (error) {
        if (error instanceof StatusError && isCause(error)) note(undefined);
        throw error;
      }
    }),
  );
}

/** Real calls go on following an upload whose stream has ended in this way. */
function enforcesAbandoned(how: 'half-close' | 'disconnect'): Modification {
  return goesStale(({ authz: { store }, dispatcher }, note) => {
    let upload: Policy;
    wrap(store, 'upload', (stage, policy, isForced) => {
      stage(policy, isForced);
      upload = policy;
    });
    wrap(dispatcher, 'respond', async function* (respond, call, received) {
      const before = upload;
      try {
        yield* respond(call, received);
      } catch (error) {
        const abandoned = upload;
        if (
          call.method === Authz.method.rotate &&
          abandoned !== before &&
          (await abandonmentOf(call)) === how &&
          upload === abandoned
        )
          note(abandoned);
        throw error;
      }
    });
  });
}

export const AUTHZ_ENFORCEMENT_FAULTS = [
  fault('authz.enforce.real-calls:subscribe', 'gNMI Subscribe is held against the rules for gNMI Get', ({ authz }) =>
    wrap(authz, 'permits', (permits, call, caller) =>
      permits(call.method === gNMI.method.subscribe ? { ...call, path: '/gnmi.gNMI/Get' } : call, caller),
    ),
  ),
  fault(
    'authz.enforce.real-calls:reboot',
    'gNOI Reboot is not held against the policy',
    exempts(({ path }) => path.endsWith('/Reboot')),
  ),
  fault(
    'authz.enforce.real-calls:own-rotate',
    'On the management server, anybody may rotate the policy',
    exempts(({ method, connection }) => method === Authz.method.rotate && connection.server === MANAGEMENT_SERVER),
  ),
  fault('authz.enforce.real-calls:late-server', 'A server gets no policy before the next upload', (router) => {
    let reached: string[] = [];
    wrap(router.authz.store, 'stage', (stage, value) => {
      reached = [...router.grpc.running.keys()];
      stage(value);
    });
    enforceInstead(router, (inForce, { connection }) => (reached.includes(connection.server) ? inForce : undefined));
  }),
  fault('authz.enforce.denied-status:stream', 'A denied subscription to records ends with INTERNAL', (router) =>
    editErrors(router, ({ path }, code) =>
      code === status.PERMISSION_DENIED && path.endsWith('/RecordSubscribe') ? status.INTERNAL : code,
    ),
  ),
  fault(
    'authz.enforce.no-effect',
    'A Set that the policy denies is carried out before it is refused',
    ({ authz, dispatcher }) => {
      const denied = new WeakSet<Call>();
      wrap(authz, 'permits', (permits, call, caller) => {
        if (permits(call, caller)) return true;
        if (call.method === gNMI.method.set) denied.add(call);
        return denied.has(call);
      });
      wrap(dispatcher, 'respond', async function* (respond, call, received) {
        for await (const response of respond(call, received)) {
          if (denied.has(call)) throw new StatusError(status.PERMISSION_DENIED, 'denied by the authz policy');
          yield response;
        }
      });
    },
  ),
  fault('authz.enforce.open-connections', 'A connection remembers each RPC that it was once permitted', ({ authz }) => {
    const permitted = new WeakMap<GrpcConnection, Set<string>>();
    wrap(authz, 'permits', (permits, call, caller) => {
      const paths = permitted.get(call.connection) ?? new Set();
      if (permits(call, caller)) permitted.set(call.connection, paths.add(call.path));
      return paths.has(call.path);
    });
  }),
  fault(
    'authz.enforce.open-connections:rollback',
    'A connection that met an upload keeps it after a rollback',
    (router) => {
      const { store } = router.authz;
      const met = new WeakMap<GrpcConnection, { base: Policy; upload: Policy }>();
      enforceInstead(router, (inForce, { connection, path }) => {
        const base = store.committed.policy;
        // The suite's own connection to gNSI meets every upload.
        if (path.startsWith('/gnsi.authz')) return inForce;
        if (inForce !== base) met.set(connection, { base, upload: inForce });
        const earlier = met.get(connection);
        return earlier && earlier.base === base ? earlier.upload : inForce;
      });
    },
  ),
  fault('authz.rotate.enforced-before-finalize:streams', 'gNMI Subscribe ignores an upload until Finalize', (router) =>
    enforceInstead(router, (inForce, { method }) =>
      method === gNMI.method.subscribe ? router.authz.store.committed.policy : inForce,
    ),
  ),
  fault(
    'authz.rotate.rollback-on-half-close:enforced',
    'Real calls go on following an upload after a half-close',
    enforcesAbandoned('half-close'),
  ),
  fault(
    'authz.rotate.rollback-on-break:enforced',
    'Real calls go on following an upload whose connection was lost',
    enforcesAbandoned('disconnect'),
  ),
  fault(
    'authz.version.reuse-rejected:enforced',
    'Nothing is enforced after a version was refused',
    opensUpAfter(({ code }) => code === status.ALREADY_EXISTS),
  ),
  fault(
    'authz.validate.no-allow-rules:enforced',
    'Nothing is enforced after a policy without allow rules was refused',
    opensUpAfter(({ message }) => message.includes('at "allow_rules"')),
  ),
  fault(
    'authz.version.force-overwrite:enforced',
    'Real calls are given a new policy only if its version is new',
    goesStale(({ authz: { store } }, note) =>
      wrap(store, 'upload', (upload, policy, isForced) => {
        upload(policy, isForced);
        if (policy.version === store.committed.policy?.version) note(store.committed.policy);
      }),
    ),
  ),
  fault(
    'authz.persist.reboot:enforced',
    'Nothing is enforced after a reboot',
    goesStale(({ chassis }, note) => chassis.on('up', () => note(undefined))),
  ),
];
