// Ways in which what gNMI enforces, or an instance shows, falls out of step with the rotations.
import { status } from '@grpc/grpc-js';
import { SubscriptionList_Mode as ListMode } from '../../proto/gen/gnmi/gnmi_pb.js';
import { Mode, PolicyInstance, type AuthorizationPolicy, type RotateRequest } from '../../proto/gen/gnsi/pathz_pb.js';
import type { Router } from '../assembly/router.js';
import { StatusError } from '../basics/status-error.js';
import { MANAGEMENT_SERVER } from '../grpc/servers.js';
import type { Call, GrpcConnection } from '../rpc/call.js';
import { stayingForced } from '../seams/rotations.js';
import { editLeaves } from '../seams/telemetry.js';
import { wrap, type Modification } from '../seams/wrap.js';
import type { Versioned } from '../system/versioned.js';
import { fault } from './fault.js';
import { subscriptionLists } from './pathz-reads.js';

type Policy = Versioned<AuthorizationPolicy> | undefined;

/** Has gNMI go by another policy than ACTIVE. Once ACTIVE is removed, it is open as usual. */
function enforce({ pathz, pathGuard }: Router, policyFor: (call: Call, active: Policy) => Policy): void {
  wrap(pathGuard, 'permits', (_permits, call, mode, path) => {
    const { policy: active } = pathz.store.committed;
    const policy = active && policyFor(call, active);
    return !policy || pathz.engine.permits(policy.value, { user: call.user ?? '', mode, path });
  });
}

/** `edit` also gets the earlier requests of the stream. */
function editRequests(edit: (request: RotateRequest) => RotateRequest): Modification {
  async function* edited(requests: AsyncIterable<RotateRequest>): AsyncGenerator<RotateRequest> {
    for await (const request of requests) yield edit(request);
  }
  return ({ pathz }) => wrap(pathz, 'rotate', (rotate, requests) => rotate(edited(requests)));
}

export const PATHZ_LIFECYCLE_FAULTS = [
  fault('pathz.rotate.latest-upload', 'A further upload on a stream is answered, and dropped', ({ pathz }) =>
    wrap(pathz.store, 'stage', (stage, value) => stage(pathz.store.provisional ?? value)),
  ),
  fault(
    'pathz.rotate.latest-upload:finalize',
    'Finalize commits the first upload of its stream',
    ({ pathz: { store } }) => {
      let first = store.provisional;
      wrap(store, 'stage', (stage, value) => {
        if (!store.provisional) first = value;
        stage(value);
      });
      wrap(store, 'commit', (commit) => {
        store.provisional &&= first;
        commit();
      });
    },
  ),
  fault(
    'pathz.rotate.rollback:late-finalize',
    'A Finalize without an upload commits the last abandoned one',
    ({ pathz: { store } }) => {
      let abandoned = store.provisional;
      wrap(store, 'end', (end) => {
        abandoned = store.provisional;
        end();
      });
      wrap(store, 'commit', (commit) => {
        store.provisional ??= abandoned;
        commit();
      });
    },
  ),
  fault('pathz.rotate.rollback:rejected', 'gNMI follows an upload that was rejected for its version', (router) => {
    const { pathz } = router;
    let latest: Policy;
    pathz.on('activated', () => (latest = undefined));
    wrap(pathz.store, 'upload', (upload, policy, isForced) => {
      if (!isForced && policy.version === pathz.store.committed.policy?.version) latest = policy;
      upload(policy, isForced);
    });
    enforce(router, (_call, active) => latest ?? active);
  }),
  fault(
    'pathz.rotate.concurrent-unavailable:freed',
    'A rotation that is turned away frees the lock',
    ({ pathz: { store } }) =>
      wrap(store, 'begin', (begin) => {
        try {
          begin();
        } catch (error) {
          const { provisional } = store;
          store.end();
          store.provisional = provisional;
          throw error;
        }
      }),
  ),
  fault('pathz.rotate.subscriptions-dropped:poll', 'A POLL subscription outlives a rotation', (router) => {
    const lists = subscriptionLists(router);
    wrap(router.pathGuard, 'untilNextPolicy', (until, call) => {
      const [signal, spared] = [until(call), new AbortController()];
      signal.addEventListener('abort', () => lists.get(call)?.mode === ListMode.POLL || spared.abort(signal.reason));
      return spared.signal;
    });
  }),
  fault('pathz.version.reuse-rejected:sticky-force', 'force_overwrite holds for the rest of its stream', ({ pathz }) =>
    wrap(pathz, 'rotate', (rotate, requests) => rotate(stayingForced(requests))),
  ),
  fault('pathz.version.force-overwrite:cached', 'gNMI loads a policy only if its version is new', (router) => {
    let loaded: Policy;
    enforce(router, (_call, active) => (loaded = loaded?.version === active?.version ? loaded : active));
  }),
  fault(
    'pathz.version.force-on-finalize',
    'A Finalize with force_overwrite is rejected',
    editRequests((request) => {
      if (request.forceOverwrite && request.rotateRequest.case === 'finalizeRotation')
        throw new StatusError(status.INVALID_ARGUMENT, 'only an upload can be forced');
      return request;
    }),
  ),
  fault('pathz.instance.invalid:as-active', 'No instance is taken for ACTIVE, if there is a policy', ({ pathz }) =>
    wrap(pathz, 'instance', (instanceOf, instance) =>
      instance === PolicyInstance.UNSPECIFIED && pathz.store.committed.policy
        ? pathz.store.committed.policy
        : instanceOf(instance),
    ),
  ),
  fault('pathz.instance.invalid:after-finalize', 'The sandbox stays after Finalize', ({ pathz }) => {
    let isKept = false;
    pathz.on('activated', () => (isKept = true));
    wrap(pathz.store, 'begin', (begin) => {
      begin();
      isKept = false;
    });
    wrap(pathz, 'instance', (instanceOf, instance) =>
      instanceOf(isKept && instance === PolicyInstance.SANDBOX ? PolicyInstance.ACTIVE : instance),
    );
  }),
  fault('pathz.enforce.old-connections', 'A connection keeps the policy that it first met', (router) => {
    const kept = new WeakMap<GrpcConnection, Policy>();
    enforce(router, ({ connection }, active) => kept.get(connection) ?? kept.set(connection, active).get(connection));
  }),
  fault('pathz.enforce.every-server', 'Only the management server follows the policy', (router) =>
    enforce(router, ({ connection }, active) => (connection.server === MANAGEMENT_SERVER ? active : undefined)),
  ),
  fault(
    'pathz.persist.reboot:unfinalized',
    'A reboot brings up the latest upload, finalized or not',
    ({ chassis, pathz: { store } }) => {
      let saved = store.provisional;
      wrap(store, 'stage', (stage, value) => stage((saved = value)));
      chassis.on('up', () => (store.committed = store.committed.policy && saved ? saved : store.committed));
    },
  ),
  fault(
    'pathz.telemetry.other-counters:time',
    'The time of the last denied write stays 0',
    editLeaves(/\/writes\/last-access-reject$/, () => 0n),
  ),
  fault('pathz.persist.policy:unenforced', 'After a reboot, gNMI is open until the next rotation', (router) => {
    let isLoaded = true;
    router.chassis.on('up', () => (isLoaded = false));
    router.pathz.on('activated', () => (isLoaded = true));
    enforce(router, (_call, active) => (isLoaded ? active : undefined));
  }),
  fault(
    'pathz.telemetry.implicit-deny-counted',
    'A call that no rule applies to is denied, but not counted',
    ({ pathz, pathGuard }) =>
      wrap(pathGuard, 'requireReadable', (requireReadable, call, path) => {
        const policy = pathz.store.committed.policy?.value;
        const question = { user: call.user ?? '', mode: Mode.READ, path };
        if (policy && !policy.rules.some((rule) => pathz.engine.applies(rule, policy, question)))
          throw new StatusError(status.PERMISSION_DENIED, 'no pathz rule applies');
        requireReadable(call, path);
      }),
  ),
];
