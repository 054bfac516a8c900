// Policies in the language of A43, and the decisions that they call for.
import { CALLS, type HarmlessCall } from '../../../harness/kit/grpc.js';
import type { AuthzRule, Rules } from '../../../harness/kit/policies.js';
import { SPIFFE_PREFIX } from '../../certz/tools/fixtures.js';

/** One caller and one RPC, with what the policy says. */
export interface Cell {
  role: string;
  call: HarmlessCall;
  isPermitted: boolean;
}

export function principalOf(role: string): string {
  return role.includes(':') ? role : `${SPIFFE_PREFIX}/${role}`;
}

export function ruleFor(role: string, ...paths: string[]): AuthzRule {
  return { name: `${role} on ${paths.join(' ')}`, source: { principals: [principalOf(role)] }, request: { paths } };
}

export function namesRole(principals: readonly string[], role: string): boolean {
  return principals.includes('*') || principals.includes(principalOf(role));
}

export const permitted = (role: string, call: HarmlessCall): Cell => ({ role, call, isPermitted: true });
export const denied = (role: string, call: HarmlessCall): Cell => ({ role, call, isPermitted: false });

const { gnmiGet, gnmiSet, gribiGet, gribiModify, gnoiTime, gnoiPing, authzRotate, authzGet, authzProbe } = CALLS;
const [GNMI, GRIBI, AUTHZ] = [
  [gnmiGet, gnmiSet],
  [gribiGet, gribiModify],
  [authzRotate, authzGet, authzProbe],
];

export const AUTHZ_RPCS = AUTHZ.map(({ rpc }) => rpc);

/** For each role its path patterns, and the calls that those stand for. */
const ROLES: Record<string, [string[], HarmlessCall[]]> = {
  admin: [
    ['/gribi.gRIBI/*', '/gnmi.gNMI/*', '/gnsi.authz.v1.Authz/*', gnoiTime.rpc, gnoiPing.rpc],
    [...GRIBI, ...GNMI, ...AUTHZ, gnoiTime, gnoiPing],
  ],
  'deny-all': [[], []],
  'gribi-modify': [['/gribi.gRIBI/*'], GRIBI],
  'gnmi-set': [['/gnmi.gNMI/*'], GNMI],
  'gnoi-time': [[gnoiTime.rpc], [gnoiTime]],
  'gnoi-ping': [[gnoiPing.rpc], [gnoiPing]],
  'gnsi-probe': [[authzProbe.rpc], [authzProbe]],
  'read-only': [
    [gnmiGet.rpc, gribiGet.rpc, authzGet.rpc],
    [gnmiGet, gribiGet, authzGet],
  ],
};

export const ROLE_POLICY: Rules = {
  allow: Object.entries(ROLES).flatMap(([role, [paths]]) => (paths.length > 0 ? ruleFor(role, ...paths) : [])),
  deny: [ruleFor('deny-all', '/*')],
};

export const MATRIX: Cell[] = Object.entries(ROLES).flatMap(([role, [, calls]]) =>
  [...GRIBI, ...GNMI, gnoiTime, gnoiPing, ...AUTHZ].map((call) => ({ role, call, isPermitted: calls.includes(call) })),
);

export const POLICY_R: Rules = { allow: [ruleFor('read-only', gribiGet.rpc)] };
export const POLICY_N: Rules = { allow: [ruleFor('read-only', gnmiGet.rpc)] };

// No rule overlaps another, and no call is left to the default, so only the moment of enforcement is in question.
export const PLAIN_RULES: Rules = { allow: [ruleFor('admin', gnmiGet.rpc)], deny: [ruleFor('admin', gnoiTime.rpc)] };
export const PLAIN_CELLS = [permitted('admin', gnmiGet), denied('admin', gnoiTime)];

/** The rule for admin makes the denial the work of the deny rule, and not of the default. */
export const EMPTY_SOURCE_POLICY: Rules = {
  allow: [
    { name: 'no source', request: { paths: [gnmiGet.rpc] } },
    ruleFor('admin', gribiGet.rpc),
    ruleFor('overlap', gnoiTime.rpc),
    { name: 'an empty source', source: {}, request: { paths: [gnoiPing.rpc] } },
    ruleFor('admin', gribiModify.rpc),
  ],
  deny: [
    { name: 'no source', request: { paths: [gribiModify.rpc] } },
    { name: 'an empty source', source: {}, request: { paths: [gribiGet.rpc] } },
    ruleFor('overlap', gnoiTime.rpc),
  ],
};

/** The control: under that policy, a deny rule with a source beats an allow rule. */
export const PLAIN_OVERLAP = denied('overlap', gnoiTime);
export const EMPTY_SOURCE_CELLS = [
  permitted('admin', gnmiGet),
  denied('admin', gribiGet),
  permitted('admin', gnoiPing),
  denied('admin', gribiModify),
];

export function describeCell({ role, call }: Cell): string {
  return `${role} on ${call.rpc}`;
}

export function policyText(name: string | undefined, { allow, deny }: Partial<Rules>): string {
  return JSON.stringify({ name, allow_rules: allow, deny_rules: deny });
}

/** Where rules name each RPC in full, one that the device does not serve can be exchanged for one that it does. */
export function withUsableCalls<C extends Cell>(
  rules: Rules,
  cells: readonly C[],
  usable: readonly HarmlessCall[],
): { rules: Rules; cells: readonly C[] } {
  const paths = [...rules.allow, ...(rules.deny ?? [])].flatMap(({ request }) => request?.paths ?? []);
  if (paths.some((path) => path.includes('*'))) return { rules, cells };
  const calls = [...new Set(cells.map(({ call }) => call))].sort((a, b) => a.rpc.localeCompare(b.rpc));
  const free = usable.filter((call) => !calls.includes(call) && !paths.includes(call.rpc));
  const exchanges = new Map(calls.filter((call) => !usable.includes(call)).map(({ rpc }, index) => [rpc, free[index]]));
  const exchanged = (rule: AuthzRule): AuthzRule =>
    rule.request?.paths
      ? {
          ...rule,
          request: { ...rule.request, paths: rule.request.paths.map((path) => exchanges.get(path)?.rpc ?? path) },
        }
      : rule;
  return {
    rules: { allow: rules.allow.map(exchanged), deny: rules.deny?.map(exchanged) },
    // A cell that needs no exchange stays the same object, by which its outcome is found.
    cells: cells.map((cell) => {
      const call = exchanges.get(cell.call.rpc);
      return call ? { ...cell, call } : cell;
    }),
  };
}

/** The rules around those that are there, so that the first is the very first, and the last the very last. */
export function around<Rule>(present: readonly Rule[] = [], added: readonly Rule[]): Rule[] {
  return [...added.slice(0, 1), ...present, ...added.slice(1)];
}
