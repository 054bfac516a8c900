import fc from 'fast-check';
import { expect, test } from 'vitest';
import { TEST_NAMES } from '../dut/test-names.js';
import { harmOfAuthz, IN_PLACE_OF_NONE, overlay, PERMISSIVE_AUTHZ, rulesInForce } from './authz-overlay.js';
import { canonicalPolicy, decisionOf, parseAuthz, rulesOf, type AuthzRule } from './authz-policy.js';
import { isTestPolicy, originalOf } from './test-policies.js';

const SEEDED = { seed: 13, numRuns: 200 };
const TEST = 'spiffe://gnsi-conformance.example';
const STRANGERS = ['', 'admin', 'spiffe://corp.example/oncall', `${TEST}.org/a`];
const PATHS = ['/gnmi.gNMI/Get', '/gnmi.gNMI/Set', '/gnoi.system.System/Reboot'];
const FOR_TESTS = [`${TEST}/a`, `${TEST}/team*`];
const SHARED = [...STRANGERS, '*', '*/oncall', 'spiffe://*', `${TEST}*`];

const rulesFor = (principals: string[], minLength: number) =>
  fc.array(
    fc.record({
      name: fc.constantFrom('note', 'ops'),
      source: fc.record({ principals: fc.subarray(principals, { minLength, maxLength: 2 }) }),
      request: fc.record({ paths: fc.subarray([...PATHS, '*', '/gnmi.*', '*/Get'], { maxLength: 2 }) }),
    }),
    { maxLength: 3 },
  );
const additions = (principals: string[], minLength: number) =>
  fc.record({ allow: rulesFor(principals, minLength), deny: rulesFor(principals, minLength) });
const originals = fc.option(
  fc.record({
    version: fc.string({ unit: 'grapheme' }),
    createdOn: fc.nat().map(String),
    content: additions(SHARED, 0).map(({ allow, deny }) =>
      JSON.stringify({ name: 'ops', allow_rules: allow, deny_rules: deny, audit: { on: 'deny' } }, undefined, 2),
    ),
  }),
  { nil: undefined },
);
const decisions = (rules: Parameters<typeof decisionOf>[0]) =>
  STRANGERS.flatMap((principal) => PATHS.map((path) => decisionOf(rules, { principal, path })));
const uploaded = (content: string, version = TEST_NAMES.version.next()) => ({ version, createdOn: '1', content });

test('whatever passes for harmless decides as before for strangers', () => {
  let passed = 0;
  const some = fc.oneof(additions(FOR_TESTS, 1), additions([...FOR_TESTS, ...SHARED], 0));
  fc.assert(
    fc.property(originals, some, (original, added) => {
      const document = overlay(original, added)!;
      if (harmOfAuthz(original, JSON.stringify(document)) !== undefined) return;
      passed += 1;
      expect(decisions(rulesOf(document))).toEqual(decisions(rulesInForce(original)!));
    }),
    SEEDED,
  );
  expect(passed).toBeGreaterThan(60);
});

test('an overlay for test identities is harmless, repeats no name of a rule, and can be stripped again', () => {
  fc.assert(
    fc.property(originals, additions(FOR_TESTS, 1), (original, added) => {
      const document = overlay(original, added)!;
      const policy = uploaded(JSON.stringify(document));
      expect(harmOfAuthz(original, policy.content)).toBeUndefined();
      const names = Object.values(rulesOf(document))
        .flat()
        .flatMap(({ name }) => (['note', 'ops'].includes(name) ? [] : name));
      expect(new Set(names).size).toBe(added.allow.length + added.deny.length + (original ? 1 : 3));
      expect(isTestPolicy('authz', policy)).toBe(true);
      const stripped = originalOf('authz', policy);
      expect(typeof stripped === 'string' ? stripped : { ...stripped, content: canonicalPolicy(stripped) }).toEqual(
        original ? { ...original, content: canonicalPolicy(original) } : 'none',
      );
    }),
    SEEDED,
  );
});

const OPERATORS = uploaded(
  '{"name":"ops","allow_rules":[{"name":"a"}],"deny_rules":[{"name":"b"}],"audit":1}',
  'ops 1',
);

test.for([
  ['drops a deny rule', { deny_rules: [] }],
  ['drops a member that A43 does not define', { audit: undefined }],
])('an upload that %s is harmful', ([, edit]) => {
  const text = JSON.stringify({ ...overlay(OPERATORS, { allow: [] }), ...(edit as object) });
  expect(harmOfAuthz(OPERATORS, text)).toMatch(/rights of other clients/);
});

test("a test identity that is the testbed's own client is shared", () => {
  const rule: AuthzRule = { name: 'x', source: { principals: [`${TEST}/team*`] } };
  const text = JSON.stringify(overlay(undefined, { allow: [], deny: [rule] }));
  expect(harmOfAuthz(undefined, text, [`${TEST}/team/runner`])).toBeDefined();
});

test.for([
  '{"name":"ops","allow_rules":[{"name":"a"}]',
  '{"name":"ops","allowRules":[{"name":"a"}]}',
  '{"name":"ops","allow_rules":[{"name":"a"}],"denyRules":[{"name":"b"}]}',
  '{"name":"ops","allow_rules":[{"name":"a"}],"allow_rules":[]}',
  '{"name":"ops","allow_rules":[{"name":"a"}],"serial":12345678901234567890}',
])('nothing is built on %s', (text) => {
  expect(parseAuthz(text)).toBeUndefined();
  expect(harmOfAuthz(uploaded(text, 'ops 1'), OPERATORS.content)).toMatch(/cannot be parsed/);
});

test("neither the operator's policy nor the permissive one is a test policy, but one that lost its version is", () => {
  const versionless = uploaded(JSON.stringify(overlay(OPERATORS, { allow: [] })), '');
  expect([OPERATORS, uploaded(PERMISSIVE_AUTHZ), versionless].map((policy) => isTestPolicy('authz', policy))).toEqual([
    false,
    false,
    true,
  ]);
});

test("a policy in place of the operator's tells of its original only if there was none", () => {
  const policies = [[IN_PLACE_OF_NONE], [{ name: 'a' }]].map((rules) =>
    uploaded(JSON.stringify({ name: 'test', allow_rules: rules })),
  );
  expect(policies.map((policy) => originalOf('authz', policy))).toEqual(['none', 'unknown']);
});
