import { expect, test } from 'vitest';
import { CALLS } from '../../../harness/dut/harmless-calls.js';
import { denied, permitted, POLICY_R, ROLE_POLICY, withUsableCalls } from './policies.js';

const { gnmiGet, gribiGet, gnoiPing, gnoiTime } = CALLS;

test('an RPC that is not served is exchanged in the rules and in the cells alike', () => {
  const cells = [permitted('read-only', gribiGet), denied('read-only', gnmiGet)];
  const adapted = withUsableCalls(POLICY_R, cells, [gnmiGet, gnoiPing, gnoiTime]);
  expect(adapted.rules.allow.map(({ request }) => request?.paths)).toEqual([[gnoiPing.rpc]]);
  expect(adapted.cells).toEqual([permitted('read-only', gnoiPing), denied('read-only', gnmiGet)]);
});

test('rules with a pattern stay as they are, since it might match the other RPC differently', () => {
  const cells = [permitted('gribi-modify', gribiGet)];
  expect(withUsableCalls(ROLE_POLICY, cells, [gnoiPing])).toEqual({ rules: ROLE_POLICY, cells });
});
