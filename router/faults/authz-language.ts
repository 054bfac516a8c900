// Small misreadings of the policy language, in what is accepted and in what matches.
import type { AuthzRule } from '../authz/policy.js';
import { MANAGEMENT_SERVER } from '../grpc/servers.js';
import { wrap, type Modification } from '../seams/wrap.js';
import { editRules, tolerates } from './authz.js';
import { fault } from './fault.js';

type Header = NonNullable<NonNullable<AuthzRule['request']>['headers']>[number];

/** Repairs the rules of one list before they are checked. */
function repairs(list: 'allow_rules' | 'deny_rules', repair: (rule: AuthzRule, index: number) => object): Modification {
  return tolerates((policy) => ({ ...policy, [list]: policy[list]?.map(repair) }));
}

function dropsHeaders(isDropped: (header: Partial<Header>) => boolean): Modification {
  return repairs('allow_rules', (rule) => ({
    ...rule,
    request: rule.request && { ...rule.request, headers: rule.request.headers?.filter((header) => !isDropped(header)) },
  }));
}

export const AUTHZ_LANGUAGE_FAULTS = [
  fault(
    'authz.validate.malformed:first-deny-rule',
    'The first deny rule needs no name',
    repairs('deny_rules', (rule, index) => (index === 0 ? { name: 'first', ...(rule as object) } : rule)),
  ),
  fault(
    'authz.validate.malformed:header',
    'A header without values is dropped from an allow rule',
    dropsHeaders(({ values }) => !values),
  ),
  fault(
    'authz.validate.unique-names',
    'Deny rules may share a name',
    repairs('deny_rules', (rule, index) => ({ ...rule, name: rule.name && `${rule.name} ${index}` })),
  ),
  fault(
    'authz.validate.header-keys',
    'A pseudo header is dropped from an allow rule',
    dropsHeaders(({ key = '' }) => key.startsWith(':')),
  ),
  fault(
    'authz.validate.empty-members',
    'A deny rule may have an empty name',
    repairs('deny_rules', (rule) => (rule.name === '' ? { ...rule, name: 'unnamed' } : rule)),
  ),

  fault(
    'authz.eval.principal-patterns:empty',
    'The lone star matches the empty name',
    editRules((rule) => (rule.source?.principals?.includes('*') ? { ...rule, source: {} } : rule)),
  ),
  fault(
    'authz.eval.principal-patterns:real-calls',
    'The URI SAN of a real caller is turned to lower case',
    ({ authz }) =>
      wrap(authz, 'principalsOf', (principalsOf, call, caller) =>
        principalsOf(call, caller).map((name) => (name.startsWith('spiffe:') ? name.toLowerCase() : name)),
      ),
  ),
  fault('authz.eval.path-patterns:inside', 'A prefix of a path may stand anywhere in it', ({ authz }) =>
    wrap(
      authz.engine,
      'fits',
      (fits, pattern, value) =>
        fits(pattern, value) || (/^\/.+\*$/.test(pattern) && value.includes(pattern.slice(0, -1))),
    ),
  ),
  fault(
    'authz.eval.empty-parts:paths',
    'An empty array of paths matches nothing',
    editRules((rule) => (rule.request?.paths?.length === 0 ? undefined : rule)),
    ['authz.enforce.real-calls'],
  ),
  fault('authz.eval.headers:repeated', 'Only the first value of a repeated header is read', ({ authz }) =>
    wrap(authz.engine, 'permits', (permits, policy, attempt) =>
      permits(policy, { ...attempt, header: (key) => attempt.header(key)?.split(',')[0] }),
    ),
  ),
  fault('authz.eval.headers:spaced', 'A repeated header is joined with a comma and a space', ({ authz }) =>
    wrap(authz, 'permits', (permits, call, caller) => {
      const metadata = call.metadata.clone();
      for (const key of Object.keys(metadata.getMap()).filter((name) => !name.endsWith('-bin')))
        metadata.set(key, metadata.get(key).join(', '));
      return permits({ ...call, metadata }, caller);
    }),
  ),
  fault('authz.eval.headers:deny', 'A deny rule with headers never matches', ({ authz }) =>
    wrap(authz.engine, 'permits', (permits, policy, attempt) =>
      permits(
        { ...policy, deny_rules: policy.deny_rules?.filter(({ request }) => !request?.headers?.length) },
        attempt,
      ),
    ),
  ),
  fault('authz.eval.every-rule', 'Deny rules after the 256th are dropped', ({ authz }) =>
    wrap(authz.engine, 'permits', (permits, policy, attempt) =>
      permits({ ...policy, deny_rules: policy.deny_rules?.slice(0, 256) }, attempt),
    ),
  ),
  fault(
    'authz.eval.unmatched-denied:first-policy',
    'The default stays "permit" until a second policy is uploaded over a first',
    ({ authz }) => {
      let isFirst = true;
      wrap(authz.store, 'stage', (stage, value) => {
        isFirst = !authz.store.committed.policy;
        stage(value);
      });
      wrap(authz.engine, 'permits', (permits, policy, attempt) =>
        permits(isFirst ? { ...policy, allow_rules: [{ name: 'default' }] } : policy, attempt),
      );
    },
    ['authz.enforce.real-calls'],
  ),

  fault('authz.identity.dns-and-subject:fall-through', 'A certificate with a URI SAN has no other name', ({ authz }) =>
    wrap(authz, 'principalsOf', (principalsOf, call, caller) => {
      const uris = call.connection.certificate?.uris ?? [];
      return uris.length > 0 ? uris : principalsOf(call, caller);
    }),
  ),
  fault('authz.identity.no-certificate', 'A caller without a certificate is known by its login alone', ({ authz }) =>
    wrap(authz, 'principalsOf', (principalsOf, call, caller) =>
      principalsOf(call, caller).filter((name) => name !== ''),
    ),
  ),
  fault('authz.get.round-trip:wide-time', 'created_on is kept in 32 bits', ({ authz }) =>
    wrap(authz, 'get', (get, request) => ({ ...get(request), createdOn: BigInt.asUintN(32, get(request).createdOn) })),
  ),
  fault('authz.telemetry.counters:server', 'Calls on any server are counted for the management server', ({ authz }) =>
    wrap(authz.counters, 'at', (at, _server, name) => at(MANAGEMENT_SERVER, name)),
  ),
];
