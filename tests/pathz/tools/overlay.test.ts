import { create } from '@bufbuild/protobuf';
import { WireType } from '@bufbuild/protobuf/wire';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { pathzContent, pathzPolicyOf, type StoredPolicy } from '../../../harness/dut/policies.js';
import { TEST_NAMES } from '../../../harness/dut/test-names.js';
import { harmOfUpload, overlaid } from '../../../harness/safety/pathz-overlay.js';
import { isTestPolicy, originalOf } from '../../../harness/safety/test-policies.js';
import { Action, AuthorizationPolicySchema } from '../../../proto/gen/gnsi/pathz_pb.js';
import { labelled } from '../../common/policy-frame.js';
import { SEEDED } from '../../support/fuzz.js';
import { noteRules, Overlay } from './overlay.js';
import { encodeRules, permit, READ, WRITE, type PathRules } from './policies.js';

const RUNS = { ...SEEDED, numRuns: 150 };
/** The operator and the journeys draw on the same names. */
const USERS = ['reader', 'admin-1', 'u', 'stranger', 'admins'];
const PATHS = ['/', '/system', '/system/config', '/interfaces/interface[name=*]', '/interfaces/interface[name=eth0]'];

function rulesFor(users: string[], groups = ['admins', 'g']): fc.Arbitrary<PathRules> {
  const rule = fc.record({
    who: fc.constantFrom(...users.map((user) => ({ user })), ...groups.map((group) => ({ group }))),
    action: fc.constantFrom(Action.PERMIT, Action.DENY),
    mode: fc.constantFrom(READ, WRITE),
    path: fc.constantFrom(...PATHS),
  });
  return fc.record({
    rules: fc.array(rule, { minLength: 1, maxLength: 6 }),
    groups: fc.record(Object.fromEntries(groups.map((group) => [group, fc.subarray(users)]))),
  });
}

const operators = fc
  .tuple(rulesFor(USERS), fc.string({ unit: 'binary' }), fc.bigInt(0n, 2n ** 64n - 1n))
  .map(([rules, version, createdOn]) => {
    const policy = pathzPolicyOf({ content: encodeRules(rules, '') });
    for (const part of [policy, ...policy.rules, ...policy.groups])
      part.$unknown = [{ no: 99, wireType: WireType.Varint, data: Uint8Array.of(7) }];
    return labelled(pathzContent(policy), { version, createdOn });
  });

/** A decision rests on nothing but these. Users and groups are not kept apart, as on a careless device. */
function rulesByUser(stored: Pick<StoredPolicy, 'content'>) {
  const { rules, groups } = pathzPolicyOf(stored);
  return [...USERS, ''].map((user) => {
    const names = [
      user,
      ...groups.flatMap(({ name, users }) => (users.some((member) => member.name === user) ? name : [])),
    ];
    return JSON.stringify(rules.filter(({ principal }) => names.includes(principal.value ?? '')));
  });
}

const marker = () => permit({ user: TEST_NAMES.version.next() }, READ, '/system');
const policyOf = (rules: PathRules) => labelled(encodeRules(rules, ''));

test("an overlay leaves real users the operator's rules and no others, and can be taken off again", () => {
  const property = fc.property(operators, rulesFor(USERS), (base, { rules, groups }) => {
    const upload = labelled(new Overlay(base).contentWith({ rules: [...rules, marker()], groups }, ''));
    const ids = pathzPolicyOf(upload).rules.map(({ id }) => id);
    expect(new Set(ids).size).toBe(ids.length);
    expect(harmOfUpload(upload, base)).toBeUndefined();
    expect(rulesByUser(upload)).toEqual(rulesByUser(base));
    expect([isTestPolicy('pathz', upload), isTestPolicy('pathz', base)]).toEqual([true, false]);
    expect(originalOf('pathz', upload)).toEqual(base);
  });
  fc.assert(property, RUNS);
});

test('an upload that changes the access of a real user is never taken for harmless', () => {
  const [tester, team] = [TEST_NAMES.account.next(), TEST_NAMES.entry.next()];
  const additions = fc.oneof(
    rulesFor([tester], [team]),
    rulesFor([tester, 'reader'], [team]),
    rulesFor([tester], ['admins']),
  );
  const seen = new Set<boolean>();
  const property = fc.property(operators, additions, fc.boolean(), (base, { rules, groups }, dropsRule) => {
    const added = policyOf({ rules: rules.map((rule, index) => ({ ...rule, id: `added-${index}` })), groups });
    const policy = pathzPolicyOf({ content: overlaid(base, added) });
    if (dropsRule) policy.rules.shift();
    const upload = { content: pathzContent(policy) };
    const isHarmless = harmOfUpload(upload, base) === undefined;
    seen.add(isHarmless);
    if (isHarmless) expect(rulesByUser(upload)).toEqual(rulesByUser(base));
  });
  fc.assert(property, RUNS);
  expect(seen.size).toBe(2);
});

const sound = permit({ user: 'reader' }, READ, '/system');

test.for<[string, PathRules, PathRules]>([
  ['has no rules', { rules: [] }, { rules: [sound] }],
  ['names a group that Get does not show', { rules: [{ ...sound, who: { group: 'noc' } }] }, { rules: [sound] }],
  ['may cover test users', { rules: [{ ...sound, who: { user: '*' } }] }, { rules: [sound] }],
  ['is itself a test policy', { rules: [marker()] }, { rules: [sound] }],
  ['may cover real users', { rules: [sound] }, { rules: [{ ...sound, who: { user: '' } }] }],
])('an overlay is refused where a policy %s', ([reason, under, added]) => {
  const base = policyOf(under);
  expect(harmOfUpload({ content: new Overlay(base).contentWith(added, '') }, base)).toContain(reason);
});

test("an added rule may not take the id of one of the operator's", () => {
  const base = policyOf({ rules: [sound] });
  expect(harmOfUpload({ content: overlaid(base, policyOf({ rules: [marker()] })) }, base)).toContain('rule id');
});

test('a test policy is told from the permissive one, with or without a note', () => {
  const [permissive, old] = [policyOf({ rules: [sound] }), policyOf({ rules: [sound, marker()] })];
  const noted = policyOf({ rules: [marker(), ...noteRules('none')] });
  const adopted = { ...old, version: 'ops 7' };
  const empty = labelled(pathzContent(create(AuthorizationPolicySchema)));
  expect([old, noted].map((policy) => isTestPolicy('pathz', policy))).toEqual([true, true]);
  expect([permissive, adopted, empty].filter((policy) => isTestPolicy('pathz', policy))).toEqual([]);
  expect([old, noted].map((policy) => originalOf('pathz', policy))).toEqual(['unknown', 'none']);
});

test('a note has short, plain ids, and counts in any order but only whole', () => {
  const basis = { version: 'Zürich core, 2026-01-05 (rev 3)', createdOn: '1700000000' };
  const rules = noteRules(basis);
  for (const { id } of rules) expect(id).toMatch(/^[\w-]{1,32}$/);
  expect(originalOf('pathz', policyOf({ rules: rules.toReversed() }))).toMatchObject(basis);
  expect(originalOf('pathz', policyOf({ rules: rules.slice(0, -1) }))).toBe('unknown');
});
