import { create } from '@bufbuild/protobuf';
import { status } from '@grpc/grpc-js';
import { gNMI } from '../../proto/gen/gnmi/gnmi_pb.js';
import {
  Action,
  Mode,
  Pathz,
  PolicyInstance,
  RotateRequestSchema,
  type AuthorizationPolicy,
} from '../../proto/gen/gnsi/pathz_pb.js';
import type { Router } from '../assembly/router.js';
import { StatusError } from '../basics/status-error.js';
import type { PolicyStore } from '../rpc/policy-store.js';
import { editErrors } from '../seams/calls.js';
import { finalizeOn, keepOnRollback } from '../seams/rotations.js';
import { editLeaves } from '../seams/telemetry.js';
import { wrap, type Modification } from '../seams/wrap.js';
import { fault } from './fault.js';
import { allowsOverlap, alwaysForces, losesCommit, losesVersionOnReboot } from './policy-rotation.js';

const FINALIZE = create(RotateRequestSchema, { rotateRequest: { case: 'finalizeRotation', value: {} } });
const [LENGTH, DEFINITE_KEYS, USER_RULE, DENIAL] = [0, 1, 2, 3];

const storeOf = ({ pathz }: Router): PolicyStore<AuthorizationPolicy> => pathz.store;

function editRank(edit: (rank: number[]) => number[]): Modification {
  return ({ pathz }) => wrap(pathz.engine, 'rankOf', (rankOf, rule) => edit(rankOf(rule)));
}

const withoutTest = (test: number): Modification => editRank((rank) => rank.with(test, 0));

function refuseUnderAnyPolicy({ pathz }: Router): void {
  if (pathz.store.committed.policy) throw new StatusError(status.PERMISSION_DENIED, 'unauthorized request');
}

export const PATHZ_FAULTS = [
  fault('pathz.rotate.commit', 'Finalize throws the sandbox away', losesCommit(storeOf)),
  fault('pathz.rotate.sandbox', 'ACTIVE answers from an upload before Finalize', ({ pathz }) =>
    wrap(pathz, 'instance', (instanceOf, instance) =>
      instance === PolicyInstance.ACTIVE ? pathz.store.live.policy : instanceOf(instance),
    ),
  ),
  fault(
    'pathz.rotate.sandbox:traffic',
    'An upload governs gNMI before Finalize, while ACTIVE shows the earlier policy',
    ({ pathz, pathGuard }) =>
      wrap(pathGuard, 'permits', (permits, call, mode, path) => {
        const upload = pathz.store.provisional?.policy;
        return upload
          ? pathz.engine.permits(upload.value, { user: call.user ?? '', mode, path })
          : permits(call, mode, path);
      }),
  ),
  fault('pathz.rotate.rollback', 'An unfinalized upload becomes ACTIVE', ({ pathz }) =>
    keepOnRollback(pathz.store, (_committed, abandoned) => abandoned),
  ),
  fault('pathz.rotate.rollback:half-close', 'A half-close commits', (router) =>
    finalizeOn(router, Pathz.method.rotate, 'half-close', () => FINALIZE),
  ),
  fault('pathz.rotate.rollback:version', 'The version of an abandoned upload stays in use', ({ pathz }) => {
    let latest: string | undefined;
    wrap(pathz.store, 'upload', (upload, policy, isForced) => {
      if (!isForced && policy.version === latest) throw new StatusError(status.ALREADY_EXISTS, 'the version exists');
      upload(policy, isForced);
      latest = policy.version;
    });
  }),
  fault('pathz.rotate.concurrent-unavailable', 'Rotations can overlap', allowsOverlap(storeOf)),
  fault('pathz.rotate.subscriptions-dropped', 'Subscriptions outlive a rotation', ({ pathGuard }) =>
    wrap(pathGuard, 'untilNextPolicy', () => new AbortController().signal),
  ),
  fault('pathz.version.reuse-rejected', 'A version can be used again', alwaysForces(storeOf, true)),
  fault('pathz.version.force-overwrite', 'force_overwrite is ignored', alwaysForces(storeOf, false)),
  fault('pathz.instance.invalid', 'Probe permits when it is given no instance', ({ pathz }) =>
    wrap(pathz, 'instance', (instanceOf, instance) =>
      instance === PolicyInstance.UNSPECIFIED ? undefined : instanceOf(instance),
    ),
  ),
  fault('pathz.get.round-trip', 'Get leaves out the groups', ({ pathz }) =>
    wrap(pathz, 'get', (get, request) => ({ ...get(request), policy: { ...get(request).policy, groups: [] } })),
  ),

  fault('pathz.match.subtree-and-mode', 'A permit to write is also one to read', ({ pathz }) =>
    wrap(pathz.engine, 'applies', (applies, rule, policy, question) =>
      applies(
        rule.action === Action.PERMIT && rule.mode === Mode.WRITE ? { ...rule, mode: question.mode } : rule,
        policy,
        question,
      ),
    ),
  ),
  fault('pathz.match.implicit-deny', 'A user whom the policy does not name is permitted', ({ pathz }) =>
    wrap(pathz.engine, 'permits', (permits, policy, question) => {
      const names = [
        ...policy.rules.map(({ principal }) => principal.value),
        ...policy.groups.flatMap(({ users }) => users.map(({ name }) => name)),
      ];
      return !names.includes(question.user) || permits(policy, question);
    }),
  ),
  fault('pathz.match.wildcard-keys', 'Keys are not compared', ({ pathz }) =>
    wrap(pathz.engine, 'applies', (applies, rule, policy, question) =>
      applies(
        {
          ...rule,
          path: rule.path && { ...rule.path, elem: rule.path.elem.map((element) => ({ ...element, key: {} })) },
        },
        policy,
        question,
      ),
    ),
  ),
  fault('pathz.match.longest-path', 'The length of a path plays no part', withoutTest(LENGTH)),
  fault('pathz.match.definite-keys', 'Definite keys play no part', withoutTest(DEFINITE_KEYS)),
  fault('pathz.match.user-over-group', 'A user rule is no better than a group rule', withoutTest(USER_RULE)),
  fault('pathz.match.deny-on-tie', 'The first rule wins a tie', withoutTest(DENIAL)),

  fault('pathz.enforce.write', 'Probe answers rightly while every Set goes through', ({ pathGuard }) =>
    wrap(pathGuard, 'requireWritable', () => undefined),
  ),
  fault('pathz.enforce.write:always-denied', 'Under any policy, every Set is denied', (router) =>
    wrap(router.gnmi, 'set', (set, ...args) => (refuseUnderAnyPolicy(router), set(...args))),
  ),
  fault('pathz.enforce.read:get-denied', 'Under any policy, every Get is denied', (router) =>
    wrap(router.gnmi, 'get', (get, ...args) => (refuseUnderAnyPolicy(router), get(...args))),
  ),
  fault('pathz.enforce.read:denied', 'Under any policy, every Get and Subscribe is denied', (router) =>
    wrap(router.pathGuard, 'requireReadable', () => refuseUnderAnyPolicy(router)),
  ),
  fault(
    'pathz.enforce.read:nothing',
    'gNMI does not consult the policy',
    ({ pathGuard }) => wrap(pathGuard, 'permits', () => true),
    ['pathz.enforce.write'],
  ),
  fault('pathz.enforce.read', 'Denied entries below a permitted path are sent', ({ pathGuard }) =>
    wrap(pathGuard, 'readable', (_readable, _call, leaves) => [...leaves]),
  ),
  fault(
    'pathz.enforce.read-rejected',
    'A read without a permit succeeds, with the denied data left out',
    ({ pathGuard }) =>
      wrap(pathGuard, 'requireReadable', (requireReadable, ...args) => {
        try {
          requireReadable(...args);
        } catch {
          // The denial has been counted, and the read goes on.
        }
      }),
  ),
  fault('pathz.enforce.no-rule-denied', 'A denied Get ends with FAILED_PRECONDITION', (router) =>
    editErrors(router, ({ method }, code) =>
      method === gNMI.method.get && code === status.PERMISSION_DENIED ? status.FAILED_PRECONDITION : code,
    ),
  ),

  fault('pathz.persist.reboot', 'A reboot loses the version', losesVersionOnReboot(storeOf)),
  fault(
    'pathz.persist.policy',
    'A reboot keeps the labels, and turns every deny rule into a permit',
    ({ chassis, pathz }) =>
      chassis.on('up', () => {
        for (const rule of pathz.store.committed.policy?.value.rules ?? []) rule.action = Action.PERMIT;
      }),
  ),
  fault(
    'pathz.telemetry.active',
    'The servers report the version "1"',
    editLeaves(/\/gnmi-pathz-policy-version$/, () => '1'),
  ),
  fault('pathz.telemetry.sandbox', 'The sandbox has no telemetry', ({ pathz }) =>
    wrap(pathz, 'telemetry', (telemetry, servers) =>
      telemetry(servers).filter(({ path }) => !path.some(({ key }) => key.instance === 'SANDBOX')),
    ),
  ),
  fault(
    'pathz.telemetry.counters',
    'Denied writes are not counted',
    editLeaves(/\/writes\/access-rejects$/, () => 0n),
  ),
  fault(
    'pathz.telemetry.other-counters',
    'Denied reads are not counted',
    editLeaves(/\/reads\/access-rejects$/, () => 0n),
  ),
];
