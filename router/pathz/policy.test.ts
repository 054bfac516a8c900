import { create } from '@bufbuild/protobuf';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Action, AuthorizationPolicySchema, Mode } from '../../proto/gen/gnsi/pathz_pb.js';
import { PathzEngine } from './policy.js';

const GROUPS = { g: ['u'], h: ['u', 'v'] };

const keyOf = (...values: (string | undefined)[]) => fc.constantFrom(...values);
/** The keys along /a/b/c. */
const keys = (...values: (string | undefined)[]) => fc.array(keyOf(...values), { maxLength: 3 });
const mode = fc.constantFrom(Mode.READ, Mode.READ, Mode.READ, Mode.WRITE);
const rule = fc.record({
  who: fc.constantFrom('u', 'v', 'g', 'h'),
  keys: keys('1', '2', '*', undefined),
  mode,
  action: fc.constantFrom(Action.PERMIT, Action.DENY),
});
const question = fc.record({ user: fc.constantFrom('u', 'v'), keys: keys('1', '1', '2', '*', undefined), mode });

type Sample<T> = T extends fc.Arbitrary<infer Value> ? Value : never;

const keyMap = (k?: string): Record<string, string> => (k ? { k } : {});
const elementsOf = (list: (string | undefined)[]) =>
  list.map((k, index) => ({ name: 'abc'.charAt(index), key: keyMap(k) }));

/** The guide, test by test. */
function naivelyPermits(rules: Sample<typeof rule>[], asked: Sample<typeof question>) {
  const isDefinite = (key: string | undefined) => key !== undefined && key !== '*';
  let left = rules.filter(
    (item) =>
      item.mode === asked.mode &&
      (item.who === asked.user || (item.who in GROUPS && GROUPS[item.who as 'g'].includes(asked.user))) &&
      item.keys.length <= asked.keys.length &&
      item.keys.every((key, index) => !isDefinite(key) || key === asked.keys[index]),
  );
  const keepMost = (measure: (item: Sample<typeof rule>) => number) =>
    (left = left.filter((item) => measure(item) === Math.max(...left.map(measure))));
  keepMost((item) => item.keys.length);
  keepMost((item) => item.keys.filter(isDefinite).length);
  keepMost((item) => (item.who in GROUPS ? 0 : 1));
  return left.length > 0 && left.every(({ action }) => action === Action.PERMIT);
}

test('decides as a naive reading of the guide does', () => {
  const seen = { true: 0, false: 0 };
  const property = fc.property(fc.array(rule, { maxLength: 12 }), question, (rules, asked) => {
    const policy = create(AuthorizationPolicySchema, {
      rules: rules.map((item) => ({
        ...item,
        principal: { case: item.who in GROUPS ? ('group' as const) : ('user' as const), value: item.who },
        path: { elem: elementsOf(item.keys) },
      })),
      groups: Object.entries(GROUPS).map(([name, users]) => ({ name, users: users.map((user) => ({ name: user })) })),
    });
    const expected = naivelyPermits(rules, asked);
    expect(new PathzEngine().permits(policy, { ...asked, path: elementsOf(asked.keys) })).toBe(expected);
    seen[`${expected}`] += 1;
  });
  fc.assert(property, { seed: 11, numRuns: 3000 });
  expect(Math.min(seen.true, seen.false)).toBeGreaterThan(300);
});
