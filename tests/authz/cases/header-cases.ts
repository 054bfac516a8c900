// One caller makes one RPC on one connection, and only the headers differ.
import { CALLS, type Headers } from '../../../harness/kit/grpc.js';
import type { AuthzRule } from '../../../harness/kit/policies.js';
import type { RealCell } from '../tools/outcomes.js';
import { denied, permitted, ruleFor } from '../tools/policies.js';

const [ROLE, CALL] = ['headers', CALLS.gnoiTime];

function ruleOn(name: string, ...conditions: Record<string, string[]>[]): AuthzRule {
  const headers = conditions.flatMap((each) => Object.entries(each)).map(([key, values]) => ({ key, values }));
  return { ...ruleFor(ROLE), name, request: { paths: [CALL.rpc], headers } };
}

// `team` begins and `x-site` ends like `te`, which no rule may name.
export const HEADER_RULES = {
  allow: [
    ruleOn('three headers', { 'x-site': ['north', 'south', 'west'], 'x-ticket': ['change-*'], team: ['*-ops'] }),
    ruleOn('any token', { 'x-token': ['*'] }),
    ruleOn('two hops', { 'x-via': ['a,b'] }),
    ruleOn('one hop', { 'x-hop': ['a'] }),
    ruleOn('one header twice', { 'x-env': ['prod*'] }, { 'x-env': ['*-eu'] }),
  ],
  deny: [ruleOn('frozen', { 'x-freeze': ['on'], 'x-area': ['core-*', 'edge'] })],
};

const ALL_THREE = { 'x-site': 'south', 'x-ticket': 'change-7', team: 'net-ops' };
const but = (headers: Headers): Headers => ({ ...ALL_THREE, ...headers });
const without = (key: string): Headers =>
  Object.fromEntries(Object.entries(ALL_THREE).filter(([name]) => name !== key));

const ADMITTED: Headers[] = [
  ALL_THREE,
  but({ 'x-site': 'north', 'x-ticket': 'change-' }),
  but({ 'x-site': 'west', team: '-ops', 'x-other': 'anything' }),
  but({ 'x-ticket': 'change-change-', team: 'net-ops-ops' }),
  { 'x-env': 'prod-eu' },
  { 'x-token': '0' },
  { 'x-hop': 'a' },
  { 'x-via': 'a,b' },
  { 'x-via': ['a', 'b'] },
];
const UNMATCHED: Headers[] = [
  {},
  ...Object.keys(ALL_THREE).map(without),
  ...['east', 'South', 'sout', 'southern'].map((site) => but({ 'x-site': site })),
  ...['change', 'no-change-7'].map((ticket) => but({ 'x-ticket': ticket })),
  ...['netops', 'net-ops-2'].map((team) => but({ team })),
  but({ 'x-ticket': 'net-ops', team: 'change-7' }),
  { 'x-env': 'prod-us' },
  { 'x-env': 'test-eu' },
  { 'x-token': '' },
  { 'x-tokens': '0' },
  { 'x-via': ['b', 'a'] },
  { 'x-hop': ['a', 'b'] },
  { 'x-hop': ['b', 'a'] },
];

const cellsOf = (cell: RealCell, all: readonly Headers[]): RealCell[] => all.map((headers) => ({ ...cell, headers }));

export const HEADER_CELLS = [...cellsOf(permitted(ROLE, CALL), ADMITTED), ...cellsOf(denied(ROLE, CALL), UNMATCHED)];

/** They rest on deny rules working at all. */
export const HEADER_DENIALS = [
  ...cellsOf(denied(ROLE, CALL), [
    but({ 'x-freeze': 'on', 'x-area': 'core-1' }),
    but({ 'x-freeze': 'on', 'x-area': 'edge' }),
  ]),
  ...cellsOf(permitted(ROLE, CALL), [but({ 'x-freeze': 'on' }), but({ 'x-freeze': 'off', 'x-area': 'edge' })]),
];
