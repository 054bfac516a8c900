import { CALLS, type HarmlessCall } from '../../harness/dut/harmless-calls.js';
import type { Rules } from '../../harness/safety/authz-policy.js';
import { denied, permitted, principalOf } from './policies.js';

const { gnmiGet, gnmiSet, gribiGet, gribiModify, gnoiPing } = CALLS;

/** For each call: its principals, who matches them, and who nearly does. */
const CASES: [HarmlessCall, string[], string[], string[]][] = [
  [gnmiGet, [principalOf('exact')], ['exact'], ['exactly', 'exac', 'Exact', 'in/exact']],
  [gnmiSet, [`${principalOf('team')}*`], ['team', 'team/a', 'teamwork'], ['tea', 'other/team']],
  [gribiGet, ['*/oncall'], ['oncall', 'team/oncall'], ['oncall/2', 'notoncall']],
  [gribiModify, ['*'], ['anyone', 'spiffe://other.example/x'], []],
  [gnoiPing, [principalOf('one'), principalOf('two')], ['one', 'two'], ['three']],
];

export const PRINCIPAL_RULES: Rules = {
  allow: CASES.map(([{ rpc }, principals]) => ({ name: rpc, source: { principals }, request: { paths: [rpc] } })),
};
export const PRINCIPAL_MATCHES = CASES.flatMap(([call, , roles]) => roles.map((role) => permitted(role, call)));
export const PRINCIPAL_MISSES = CASES.flatMap(([call, , , roles]) => roles.map((role) => denied(role, call)));
