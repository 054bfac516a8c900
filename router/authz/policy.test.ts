import fc from 'fast-check';
import { expect, test } from 'vitest';
import { AuthzEngine, parsePolicy, type AuthzRule } from './policy.js';

const word = fc.string({ unit: fc.constantFrom('a', 'b'), maxLength: 2 });
const pattern = fc.oneof(
  word,
  word.map((text) => `${text}*`),
  word.map((text) => `*${text}`),
);
const patterns = fc.array(pattern, { maxLength: 2 });
const header = fc.record({ key: fc.constantFrom('x', 'y'), values: fc.array(pattern, { minLength: 1, maxLength: 2 }) });
const optional = { requiredKeys: [] };
const rule = fc.record(
  {
    source: fc.record({ principals: patterns }, optional),
    request: fc.record({ paths: patterns, headers: fc.array(header, { maxLength: 2 }) }, optional),
  },
  optional,
);
const rules = fc
  .array(rule, { maxLength: 3 })
  .map((list) => list.map((parts, index) => ({ name: `r${index}`, ...parts })));
const call = fc.record({
  principals: fc.array(word, { minLength: 1, maxLength: 2 }),
  path: word,
  headers: fc.record({ x: word, y: word }, optional),
});

type Call = typeof call extends fc.Arbitrary<infer T> ? T : never;

/** A43, word for word. */
function naivelyMatches({ source, request }: AuthzRule, { principals, path, headers }: Call) {
  const someFits = (list: string[], value: string) =>
    list.some((item) => new RegExp(item === '*' ? '^.+$' : `^${item.replace('*', '.*')}$`).test(value));
  if (source?.principals?.length && !principals.some((name) => someFits(source.principals!, name))) return false;
  if (request?.paths?.length && !someFits(request.paths, path)) return false;
  for (const { key, values } of request?.headers ?? []) {
    const value = headers[key as 'x' | 'y'];
    if (value === undefined || !someFits(values, value)) return false;
  }
  return true;
}

test('decides as a naive reading of A43 does', () => {
  const seen = { true: 0, false: 0 };
  const property = fc.property(rules, rules, call, (allow, deny, attempt) => {
    const policy = parsePolicy(JSON.stringify({ name: 'p', allow_rules: allow, deny_rules: deny }));
    const expected = deny.some((item) => naivelyMatches(item, attempt))
      ? false
      : allow.some((item) => naivelyMatches(item, attempt));
    expect(new AuthzEngine().permits(policy, { ...attempt, header: (key) => attempt.headers[key as 'x' | 'y'] })).toBe(
      expected,
    );
    seen[`${expected}`] += 1;
  });
  fc.assert(property, { seed: 43, numRuns: 2000 });
  expect(Math.min(seen.true, seen.false)).toBeGreaterThan(200);
});

test.for([
  [{ name: 'p', allow_rules: [{ name: 'r' }, { name: 'r' }] }, 'unique'],
  [
    { name: 'p', allow_rules: [{ name: 'r', request: { headers: [{ key: 'grpc-timeout', values: ['1'] }] } }] },
    'cannot use this header',
  ],
  [{ allow_rules: [] }, '"name"'],
  [{ name: 'p', allow_rules: null }, '"allow_rules"'],
  [{ name: 'p', allow_rules: [], colour: null }, 'colour'],
  [{ name: 'p', allow_rules: [], audit_logging_options: { audit_condition: 'ALWAYS' } }, 'audit_condition'],
  [{ name: 'p', allow_rules: [], audit_logging_options: { audit_loggers: [{ name: 'syslog' }] } }, 'stdout_logger'],
] as const)('%j is invalid', ([policy, message]) => {
  expect(() => parsePolicy(JSON.stringify(policy))).toThrow(message);
});

test('takes null for an absent member, and the audit options, as grpc-go does', () => {
  const policy = parsePolicy(
    JSON.stringify({
      name: 'p',
      allow_rules: [
        { name: 'any path', source: { principals: ['a'] }, request: { paths: null, headers: null } },
        { name: 'anybody', source: null, request: { paths: ['/open'] } },
      ],
      deny_rules: null,
      audit_logging_options: {
        audit_condition: 'ON_DENY',
        audit_loggers: [
          { name: 'stdout_logger', config: {} },
          { name: 'syslog', is_optional: true },
        ],
      },
    }),
  );
  const permits = (principal: string, path: string) =>
    new AuthzEngine().permits(policy, { principals: [principal], path, header: () => undefined });
  expect([permits('a', '/closed'), permits('b', '/open'), permits('b', '/closed')]).toEqual([true, true, false]);
});
