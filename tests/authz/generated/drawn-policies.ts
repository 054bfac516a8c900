// The authz policies that are drawn. The alphabets are small, so that rules collide and nearly match.
import type { Arbitrary } from 'fast-check';
import { CALLS } from '../../../harness/kit/grpc.js';
import { isTestPrincipal, matchOf, type AuthzRule, type Rules } from '../../../harness/kit/policies.js';
import { oneOf, upTo, type Cases, type FastCheck } from '../../common/generated.js';
import { AUTHZ_RPCS, principalOf } from '../tools/policies.js';

const { gnmiGet, gnmiSet, gnmiCapabilities, gribiGet, gnoiTime } = CALLS;

export const ROLES = ['noc/ann', 'noc/anna', 'lab/ann'];
export const ASKED_CALLS = [gnmiGet, gnmiSet, gnmiCapabilities, gribiGet, gnoiTime];
export const ASKED_HEADERS: Record<string, string>[] = [
  { 'x-site': 'north' },
  { 'x-site': 'south', 'x-ticket': 'c-7' },
];

const PRINCIPALS = [...[...ROLES, 'noc/*', 'noc/ann*', 'lab/*', 'noc/an'].map(principalOf), '*/ann', '*/noc/anna', '*'];
const PATHS = [
  ...ASKED_CALLS.map(({ rpc }) => rpc),
  '/gnmi.gNMI/*',
  '/gnmi.gNMI/Get*',
  '/gr*',
  '*gNMI/Set',
  '*/Get',
  '*',
];
const HEADERS = [
  { key: 'x-site', values: ['north'] },
  { key: 'x-site', values: ['east', '*th'] },
  { key: 'x-ticket', values: ['*'] },
  { key: 'x-ticket', values: ['d-*', 'c-7'] },
];

export interface Limits {
  /** No rule may concern anybody but test identities. */
  isOverlay: boolean;
  /** For real calls, in which the tester plays a role: the RPCs that it needs beside those of authz. */
  playedWith?: readonly string[];
}

export function drawnPolicies(count: number, limits: Limits): Cases<Rules> {
  return {
    count,
    arbitrary(fc) {
      const rule = ruleOf(fc, limits);
      const harmless = rule.filter((drawn) => sparesTester(drawn, limits));
      return fc
        .tuple(upTo(fc, 4, rule), upTo(fc, limits.isOverlay ? 5 : 3, harmless))
        .map(([allow, deny]) => ({ allow: named('allow', allow), deny: named('deny', deny) }));
    },
  };
}

type Conditions = Omit<AuthzRule, 'name'>;

function ruleOf(fc: FastCheck, { isOverlay, playedWith }: Limits): Arbitrary<Conditions> {
  const listOf = <T>(values: readonly T[], max: number): Arbitrary<T[]> =>
    upTo(fc, max, oneOf(fc, values), 2).map((list) => [...new Set(list)]);
  const principals = isOverlay
    ? listOf(PRINCIPALS.filter(isTestPrincipal), 3).filter((list) => list.length > 0)
    : listOf(PRINCIPALS, 3);
  // Probe has no headers.
  const headers = listOf(HEADERS, playedWith ? 2 : 0).filter(([first, second]) => !first || first.key !== second?.key);
  return fc.tuple(principals, listOf(PATHS, 3), headers).map(([names, paths, conditions]) => {
    const request = { ...(paths.length > 0 && { paths }), ...(conditions.length > 0 && { headers: conditions }) };
    return {
      ...(names.length > 0 && { source: { principals: names } }),
      ...(Object.keys(request).length > 0 && { request }),
    };
  });
}

/** A deny rule leaves the tester its way back, and the frame's markers their call. */
function sparesTester({ source, request }: Conditions, { playedWith }: Limits): boolean {
  const isForAnybody = source?.principals?.includes('*') ?? true;
  const needed = [...(isForAnybody || playedWith ? AUTHZ_RPCS : []), ...(isForAnybody ? [gnoiTime.rpc] : [])];
  const rule = { name: '', request: { paths: request?.paths } };
  return [...needed, ...(playedWith ?? [])].every((path) => matchOf([rule], { principal: '', path }) === 'no');
}

function named(list: string, rules: readonly Conditions[]): AuthzRule[] {
  return rules.map((rule, index) => ({ name: `${list}-${index + 1}`, ...rule }));
}

export function describeRules({ allow, deny = [] }: Rules): string {
  const describe = (action: string, { source, request }: AuthzRule): string => {
    const headers = (request?.headers ?? []).map(({ key, values }) => `${key}: ${values.join(' or ')}`);
    const [who, what] = [source?.principals?.join(' or ') ?? 'anybody', request?.paths?.join(' or ') ?? 'any RPC'];
    return `${action} ${who} on ${what}${headers.length > 0 ? ` with ${headers.join(' and ')}` : ''}`;
  };
  return `{${[...deny.map((rule) => describe('deny', rule)), ...allow.map((rule) => describe('allow', rule))].join('; ')}}`;
}
