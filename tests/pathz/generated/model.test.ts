import { describe, expect, it } from 'vitest';
import { draw } from '../../common/generated.js';
import { deny, permit, READ, WRITE, type PathRule } from '../tools/policies.js';
import { drawnPolicies, probes } from './drawn-policies.js';
import { decide } from './model.js';
import { PROBED_POLICIES } from './policy-searches.js';

describe('the model of the best match', () => {
  const [stevie, admin, engineers] = [{ user: 'stevie' }, { group: 'admin' }, { group: 'engineers' }];
  const groups = { admin: ['stevie'], engineers: ['stevie'] };
  const protocol = (instance = 'DEFAULT', identifier = 'BGP'): string =>
    `/network-instances/network-instance[name=${instance}]/protocols/protocol[identifier=${identifier}]`;

  it.each<[number, PathRule[], boolean, string]>([
    [1, [permit(admin, READ, protocol()), deny(stevie, READ, protocol('*'))], true, 'more definite keys'],
    [2, [permit(stevie, READ, protocol()), deny(admin, READ, protocol())], true, 'user over group'],
    [3, [permit(stevie, READ, protocol('DEFAULT', '*')), deny(stevie, READ, protocol('*'))], false, 'deny over permit'],
    [4, [permit(admin, READ, protocol()), deny(engineers, READ, protocol())], false, 'deny over permit'],
  ])("decides the guide's example %i in either order", (_number, rules, isPermitted, by) => {
    const asking = { user: 'stevie', mode: READ, path: protocol() };
    for (const ordered of [rules, rules.toReversed()])
      expect(decide({ rules: ordered, groups }, asking)).toEqual({ isPermitted, by });
  });

  it.each([
    ['controller', READ, '[name=et-1/0/3]', true],
    ['controller', READ, '[name=et-1/0/1]', false],
    ['controller', READ, '', true],
    ['controller', WRITE, '[name=et-1/0/3]', false],
    ['customer', READ, '[name=et-1/0/1]', true],
    ['customer', READ, '[name=et-1/0/3]', false],
    ['customer', READ, '', false],
  ])("decides %s in mode %i on the counters of interface%s as in the guide's example 5", (user, mode, key, due) => {
    const rules = [
      permit({ group: 'core' }, READ, '/interfaces/interface[name=*]'),
      permit({ user: 'customer' }, READ, '/interfaces/interface[name=et-1/0/1]/state/counters'),
      deny({ group: 'core' }, READ, '/interfaces/interface[name=et-1/0/1]'),
    ];
    const path = `/interfaces/interface${key}/state/counters`;
    expect(decide({ rules, groups: { core: ['controller'] } }, { user, mode, path }).isPermitted).toBe(due);
  });

  it('takes a key that is left out for a star, and prefers the longer path to any keys', () => {
    const rules = [deny(stevie, READ, '/a[k=1]'), permit(admin, READ, '/a/b')];
    const asking = { user: 'stevie', mode: READ, path: '/a[k=1]/b[k=2]' };
    expect(decide({ rules, groups }, asking)).toEqual({ isPermitted: true, by: 'longer path' });
  });
});

it('reaches each test of the best match with the default seed, for each action that can win it', async () => {
  const ports = ['a', 'b'] as const;
  const ways = (await draw(drawnPolicies(PROBED_POLICIES, ports))).flatMap((policy) =>
    probes(policy.mode, ports).map((asking) => decide(policy, asking)),
  );
  const waysTo = (due: boolean) => new Set(ways.flatMap(({ isPermitted, by }) => (isPermitted === due ? by : [])));
  const both = ['no conflict', 'longer path', 'more definite keys', 'user over group'];
  expect(waysTo(true)).toEqual(new Set(both));
  expect(waysTo(false)).toEqual(new Set([...both, 'no rule', 'deny over permit']));
});
