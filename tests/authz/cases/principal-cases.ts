import { CALLS, type HarmlessCall } from '../../../harness/kit/grpc.js';
import type { Rules } from '../../../harness/kit/policies.js';
import { denied, permitted, principalOf } from '../tools/policies.js';

const { gnmiGet, gnmiSet, gribiGet, gribiModify, gnoiPing } = CALLS;

const elsewhere = (role: string): string => principalOf(role).replace('//', '//other.');

/** For each call: its principals, who matches them, and who nearly does. */
const CASES: [HarmlessCall, string[], string[], string[]][] = [
  [
    gnmiGet,
    [principalOf('exact'), principalOf('a.dot')],
    ['exact', 'a.dot'],
    ['exactly', 'exac', 'Exact', 'in/exact', 'exact/x', 'a-dot', elsewhere('exact')],
  ],
  [
    gnmiSet,
    [`${principalOf('team')}*`],
    ['team', 'team/a', 'teamwork', `${principalOf('team')}/${principalOf('team')}`],
    ['tea', 'teak', 'Team/a', 'other/team', `${elsewhere('')}${principalOf('team')}`],
  ],
  [
    gribiGet,
    ['*/oncall', `*${principalOf('whole')}`],
    ['oncall', 'team/oncall', 'oncall/oncall', 'whole'],
    ['oncall/2', 'notoncall', 'Oncall'],
  ],
  [gribiModify, ['*'], ['anyone', 'spiffe://other.example/x'], []],
  [gnoiPing, ['one', 'two', 'three'].map(principalOf), ['one', 'two', 'three'], ['four', 'exact']],
];

export const PRINCIPAL_RULES: Rules = {
  allow: CASES.map(([{ rpc }, principals]) => ({ name: rpc, source: { principals }, request: { paths: [rpc] } })),
};
export const PRINCIPAL_MATCHES = CASES.flatMap(([call, , roles]) => roles.map((role) => permitted(role, call)));
export const PRINCIPAL_MISSES = CASES.flatMap(([call, , , roles]) => roles.map((role) => denied(role, call)));

/** A match and a near miss of each kind, for callers with certificates. */
export const CERTIFICATE_CELLS = [...PRINCIPAL_MATCHES, ...PRINCIPAL_MISSES].filter(({ role, call }) =>
  call === gnoiPing
    ? role === 'three'
    : ['exact', 'exactly', 'Exact', 'team/a', 'tea', 'team/oncall', 'oncall/2'].includes(role),
);
