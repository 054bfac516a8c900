import { create } from '@bufbuild/protobuf';
import { status } from '@grpc/grpc-js';
import { ProbeResponse_Action as Action, Authz, RotateAuthzRequestSchema } from '../../proto/gen/gnsi/authz_pb.js';
import type { Router } from '../assembly/router.js';
import type { AuthzPolicy, AuthzRule } from '../authz/policy.js';
import type { AuthzDocument } from '../authz/service.js';
import { StatusError } from '../basics/status-error.js';
import { MANAGEMENT_SERVER } from '../grpc/servers.js';
import { serviceNameOf } from '../rpc/call.js';
import type { PolicyStore } from '../rpc/policy-store.js';
import { finalizeOn, keepOnRollback, type Abandonment } from '../seams/rotations.js';
import { editLeaves } from '../seams/telemetry.js';
import { wrap, type Modification } from '../seams/wrap.js';
import { NANOS_PER_SECOND } from '../system/clock.js';
import { fault } from './fault.js';
import { allowsOverlap, alwaysForces, losesCommit, losesVersionOnReboot } from './policy-rotation.js';

const FINALIZE = create(RotateAuthzRequestSchema, { rotateRequest: { case: 'finalizeRotation', value: {} } });
/** Whatever bends a decision bends it for real calls too. */
const REAL_CALLS = ['authz.enforce.real-calls'];

const storeOf = ({ authz }: Router): PolicyStore<AuthzDocument> => authz.store;

function commitsOn(how: Abandonment): Modification {
  return (router) => finalizeOn(router, Authz.method.rotate, how, () => FINALIZE);
}

/** Runs `use` as if no rotation were open. */
function withoutUpload<T>({ authz: { store } }: Router, use: () => T): T {
  const { provisional } = store;
  store.provisional = undefined;
  try {
    return use();
  } finally {
    store.provisional = provisional;
  }
}

/** Repairs an invalid policy before it is checked. */
export function tolerates(repair: (policy: Partial<AuthzPolicy>) => object): Modification {
  return ({ authz }) =>
    wrap(authz, 'parse', (parse, text) =>
      parse(text.endsWith('}') ? JSON.stringify(repair(JSON.parse(text) as object)) : text),
    );
}

export function editRules(edit: (rule: AuthzRule) => AuthzRule | undefined): Modification {
  return ({ authz }) =>
    wrap(authz.engine, 'matches', (matches, rule, attempt) => {
      const edited = edit(rule);
      return edited !== undefined && matches(edited, attempt);
    });
}

const isEmpty = (part: object | undefined): boolean => part !== undefined && Object.keys(part).length === 0;

export const AUTHZ_FAULTS = [
  fault('authz.default.get', 'Without a policy, Get returns an empty one', ({ authz }) =>
    wrap(authz, 'get', (get, request) =>
      authz.policyInForce() ? get(request) : { version: '', createdOn: 0n, policy: '' },
    ),
  ),
  fault('authz.default.probe', 'Without a policy, Probe denies', ({ authz }) =>
    wrap(authz, 'probe', (probe, request) =>
      authz.policyInForce() ? probe(request) : { action: Action.DENY, version: '' },
    ),
  ),
  fault('authz.default.calls-admitted', 'Without a policy, gNOI is denied', ({ authz }) =>
    wrap(authz, 'permits', (permits, call, caller) =>
      authz.policyInForce() || serviceNameOf(call) !== 'GNOI' ? permits(call, caller) : false,
    ),
  ),

  fault('authz.rotate.commit', 'Finalize rolls back', losesCommit(storeOf)),
  fault('authz.rotate.probe-sees-upload', 'Probe ignores an upload until Finalize', (router) =>
    wrap(router.authz, 'probe', (probe, request) => withoutUpload(router, () => probe(request))),
  ),
  fault('authz.rotate.enforced-before-finalize', 'Real calls ignore an upload until Finalize', (router) =>
    wrap(router.authz, 'permits', (permits, call, caller) => withoutUpload(router, () => permits(call, caller))),
  ),
  fault(
    'authz.rotate.replaces',
    'The allow rules of the earlier policy stay',
    ({ authz }) =>
      wrap(authz, 'parse', (parse, text) => {
        const policy = parse(text);
        const earlier = authz.store.committed.policy?.value.rules.allow_rules ?? [];
        return { ...policy, allow_rules: [...earlier, ...policy.allow_rules] };
      }),
    [...REAL_CALLS, 'authz.eval.unmatched-denied'],
  ),
  fault('authz.rotate.concurrent-unavailable', 'Rotations can overlap', allowsOverlap(storeOf)),
  fault('authz.rotate.rollback-on-half-close', 'A half-close commits', commitsOn('half-close')),
  fault(
    'authz.rotate.rollback-on-break',
    'An unfinalized upload is never rolled back',
    ({ authz }) => keepOnRollback(authz.store, (_committed, abandoned) => abandoned),
    ['authz.rotate.rollback-on-half-close'],
  ),
  fault('authz.rotate.rollback-on-break:disconnect', 'A lost connection commits', commitsOn('disconnect')),
  fault('authz.version.reuse-rejected', 'A version can be used again', alwaysForces(storeOf, true)),
  fault('authz.version.force-overwrite', 'force_overwrite is ignored', alwaysForces(storeOf, false)),

  fault(
    'authz.validate.no-allow-rules',
    'allow_rules can be left out',
    tolerates((policy) => ({ allow_rules: [], ...policy })),
  ),
  fault(
    'authz.validate.malformed',
    'A rule needs no name',
    tolerates((policy) => ({
      ...policy,
      allow_rules: policy.allow_rules?.map((rule, index) => ({ name: `${index}`, ...(rule as object) })),
    })),
  ),
  fault(
    'authz.validate.malformed:ok',
    'Text that is not JSON makes the stream end with OK, and no response',
    ({ authz }) =>
      wrap(authz, 'rotate', async function* (rotate, requests) {
        try {
          yield* rotate(requests);
        } catch (error) {
          if (!(error instanceof StatusError && error.message.includes('not JSON'))) throw error;
        }
      }),
  ),
  fault(
    'authz.validate.policy-name',
    'A policy needs no name',
    tolerates((policy) => ({ name: 'unnamed', ...policy })),
  ),
  fault(
    'authz.validate.unknown-member',
    'Unknown members of a rule are dropped',
    tolerates((policy) => ({
      ...policy,
      allow_rules: policy.allow_rules?.map(({ name, source, request }) => ({ name, source, request })),
    })),
  ),

  fault(
    'authz.eval.deny-first',
    'An allow rule beats a deny rule',
    ({ authz }) =>
      wrap(authz.engine, 'permits', (permits, policy, attempt) => permits({ ...policy, deny_rules: [] }, attempt)),
    REAL_CALLS,
  ),
  fault(
    'authz.eval.unmatched-denied',
    'A call that matches no rule is permitted',
    ({ authz }) =>
      wrap(authz.engine, 'permits', (permits, policy, attempt) =>
        permits({ ...policy, allow_rules: [{ name: 'default' }] }, attempt),
      ),
    REAL_CALLS,
  ),
  fault(
    'authz.eval.empty-parts',
    'A rule with an empty source matches nobody',
    editRules((rule) => (isEmpty(rule.source) ? undefined : rule)),
    REAL_CALLS,
  ),
  fault(
    'authz.eval.empty-parts:request',
    'A rule with an empty request matches nothing',
    editRules((rule) => (isEmpty(rule.request) ? undefined : rule)),
    REAL_CALLS,
  ),
  fault(
    'authz.eval.principal-patterns',
    'Every principal is taken as a prefix',
    editRules((rule) => ({
      ...rule,
      source: { principals: rule.source?.principals?.map((name) => (/^$|\*/.test(name) ? name : `${name}*`)) },
    })),
  ),
  fault(
    'authz.eval.path-patterns',
    'Suffix patterns match nothing',
    ({ authz }) => wrap(authz.engine, 'fits', (fits, pattern, value) => !/^\*./.test(pattern) && fits(pattern, value)),
    ['authz.eval.principal-patterns', 'authz.eval.headers'],
  ),
  fault(
    'authz.eval.headers',
    'Only the first header condition counts',
    editRules((rule) => ({ ...rule, request: { ...rule.request, headers: rule.request?.headers?.slice(0, 1) } })),
  ),
  fault(
    'authz.eval.headers:same-key',
    'Of two conditions on one header, only the last counts',
    editRules((rule) => {
      const byKey = new Map(rule.request?.headers?.map((header) => [header.key, header]));
      return { ...rule, request: { ...rule.request, headers: [...byKey.values()] } };
    }),
  ),
  fault('authz.eval.principal-patterns:first-occurrence', 'A suffix is looked for where it first occurs', ({ authz }) =>
    wrap(authz.engine, 'fits', (fits, pattern, value) => {
      const suffix = /^\*(.+)/.exec(pattern)?.[1];
      return fits(pattern, value) && (!suffix || value.indexOf(suffix) === value.lastIndexOf(suffix));
    }),
  ),
  fault('authz.probe.answer', 'Probe gives no version', ({ authz }) =>
    wrap(authz, 'probe', (probe, request) => ({ ...probe(request), version: '' })),
  ),
  fault('authz.probe.answer:unspecified', 'Probe answers UNSPECIFIED for a Get that is denied', ({ authz }) =>
    wrap(authz, 'probe', (probe, request) => {
      const answer = probe(request);
      return answer.action === Action.DENY && request.rpc.endsWith('/Get')
        ? { ...answer, action: Action.UNSPECIFIED }
        : answer;
    }),
  ),

  fault('authz.enforce.real-calls', 'Probe answers rightly while nothing is enforced', ({ authz }) =>
    wrap(authz, 'permits', (permits, call, caller) => permits(call, caller) || true),
  ),
  fault('authz.enforce.real-calls:management', 'Nothing is enforced on the management server', ({ authz }) =>
    wrap(
      authz,
      'permits',
      (permits, call, caller) => permits(call, caller) || call.connection.server === MANAGEMENT_SERVER,
    ),
  ),
  fault('authz.enforce.real-calls:gribi', 'gRIBI is not held against the policy', ({ authz }) =>
    wrap(authz, 'permits', (permits, call, caller) => serviceNameOf(call) === 'GRIBI' || permits(call, caller)),
  ),
  fault('authz.enforce.denied-status', 'A denied call ends with UNAUTHENTICATED', ({ gate }) =>
    wrap(gate, 'denial', (_denial, { detail }) => new StatusError(status.UNAUTHENTICATED, detail)),
  ),
  fault('authz.identity.no-local-account', 'A certificate has to name a local account', ({ gate }) =>
    wrap(gate, 'authorize', (authorize, call, caller) =>
      caller.role ? authorize(call, caller) : { permitted: false, detail: 'no such account' },
    ),
  ),
  fault('authz.identity.dns-and-subject', 'Only URI SANs are principals', ({ authz }) =>
    wrap(
      authz,
      'principalsOf',
      (principalsOf, call, caller) => call.connection.certificate?.uris ?? principalsOf(call, caller),
    ),
  ),

  fault('authz.get.round-trip', 'Get returns created_on in nanoseconds', ({ authz }) =>
    wrap(authz, 'get', (get, request) => ({ ...get(request), createdOn: get(request).createdOn * NANOS_PER_SECOND })),
  ),
  fault('authz.get.during-rotation', 'Get ignores an upload until Finalize', (router) =>
    wrap(router.authz, 'get', (get, request) => withoutUpload(router, () => get(request))),
  ),
  fault('authz.persist.reboot', 'A reboot loses the version', losesVersionOnReboot(storeOf)),
  fault(
    'authz.telemetry.policy',
    'The version is always "1"',
    editLeaves(/\/grpc-authz-policy-version$/, () => '1'),
  ),
  fault(
    'authz.telemetry.counters',
    'Denied calls are not counted',
    editLeaves(/\/rpc\/state\/access-rejects$/, () => 0n),
  ),
];
