import { describe, expect, it } from 'vitest';
import { isForTestIdentities } from '../../../harness/safety/authz-overlay.js';
import { decisionOf, matchOf, type Rules } from '../../../harness/safety/authz-policy.js';
import { draw } from '../../common/generated.js';
import { attemptOf } from '../tools/overlay.js';
import { AUTHZ_RPCS, principalOf } from '../tools/policies.js';
import { ASKED_CALLS, drawnPolicies, ROLES } from './drawn-policies.js';
import { PROBED_POLICIES } from './policy-searches.js';

describe("the suite's reading of A43", () => {
  // After the proposal's example: admins may call a service, anybody two methods with a header, and nobody the secret.
  const rules: Rules = {
    allow: [
      { name: 'admins', source: { principals: ['admin1', 'admin2'] }, request: { paths: ['/pkg.service/*'] } },
      {
        name: 'developers',
        source: { principals: ['*', ''] },
        request: {
          paths: ['/pkg.service/foo', '/pkg.service/bar'],
          headers: [{ key: 'dev-path', values: ['/dev/path/*'] }],
        },
      },
    ],
    deny: [{ name: 'secret', request: { paths: ['*/secret'] } }],
  };

  it.each([
    ['admin2', '/pkg.service/baz', '/', 'yes'],
    ['admin2', '/pkg.other/baz', '/', 'no'],
    ['admin1', '/pkg.service/secret', '/', 'no'],
    ['guest', '/pkg.service/bar', '/dev/path/a', 'yes'],
    ['', '/pkg.service/foo', '/dev/path/', 'yes'],
    ['guest', '/pkg.service/bar', '/dev/other', 'no'],
    ['guest', '/pkg.service/baz', '/dev/path/a', 'no'],
  ])('decides "%s" on %s with %s', (principal, path, header, due) => {
    expect(decisionOf(rules, { principal, path, headers: { 'dev-path': header } })).toBe(due);
  });

  it.each([
    ['abc', ['abc']],
    ['abc*', ['abc', 'abcd']],
    ['*abc', ['abc', 'xabc']],
    ['*', ['abc', 'abcd', 'xabc']],
  ])('matches %s as the schema says', (pattern, due) => {
    const rule = { name: '', source: { principals: [pattern] } };
    const names = ['', 'abc', 'abcd', 'xabc'];
    expect(names.filter((principal) => matchOf([rule], { principal, path: '/' }) === 'yes')).toEqual(due);
  });
});

describe('the drawn authz policies', () => {
  const attempts = ROLES.flatMap((role) => ASKED_CALLS.map((call) => attemptOf({ role, call })));

  it.each([false, true])('reach each way to a decision with the default seed (overlay: %s)', async (isOverlay) => {
    const policies = await draw(drawnPolicies(PROBED_POLICIES, { isOverlay }));
    const ways = policies.flatMap(({ allow, deny }) =>
      attempts.map((attempt) => `allow ${matchOf(allow, attempt)}, deny ${matchOf(deny, attempt)}`),
    );
    for (const way of ['allow yes, deny yes', 'allow yes, deny no', 'allow no, deny yes', 'allow no, deny no'])
      expect(ways.filter((one) => one === way).length, way).toBeGreaterThan(5);
  });

  it('have each kind of pattern and of empty part with the default seed', async () => {
    const policies = await draw(drawnPolicies(PROBED_POLICIES, { isOverlay: false }));
    const kindOf = (pattern: string): string => pattern.replace(/[^*]+/, 'x');
    const rules = policies.flatMap(({ allow, deny = [] }) => [...allow, ...deny]);
    for (const lists of [rules.map(({ source }) => source?.principals), rules.map(({ request }) => request?.paths)])
      expect(new Set(lists.flatMap((list) => list?.map(kindOf) ?? 'empty'))).toEqual(
        new Set(['x', 'x*', '*x', '*', 'empty']),
      );
  });

  it('concern only test identities in an overlay', async () => {
    const policies = await draw(drawnPolicies(200, { isOverlay: true }));
    expect(policies.flatMap(({ allow, deny = [] }) => [...allow, ...deny]).every(isForTestIdentities)).toBe(true);
  });

  it.each([
    ['the tester', undefined, ['admin']],
    ['a role that it plays', [], ROLES.map(principalOf)],
  ])('never deny authz to %s', async (_whom, playedWith, principals) => {
    const denials = (await draw(drawnPolicies(200, { isOverlay: false, playedWith }))).flatMap(({ deny = [] }) => deny);
    for (const principal of principals)
      for (const path of AUTHZ_RPCS) expect(matchOf(denials, { principal, path })).toBe('no');
  });
});
