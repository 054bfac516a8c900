import { ADMIN_ROLE } from '../openconfig/system.js';

export type ActionKind = 'cli' | 'shell' | 'rpc' | 'web' | 'netconf';

export interface Decision {
  permitted: boolean;
  detail: string;
}

const ANYTHING = /^/;
const NOTHING = /(?!)/;
const NETCONF_READS = /^(get|get-config|get-data|close-session)$/;

/** What each role may do. Commands are matched after abbreviations are written out. */
const ROLES = new Map<string, Record<ActionKind, RegExp>>([
  [ADMIN_ROLE, { cli: ANYTHING, shell: ANYTHING, rpc: ANYTHING, web: ANYTHING, netconf: ANYTHING }],
  [
    'operator',
    {
      cli: /^(?!clear|set)/,
      shell: ANYTHING,
      rpc: /\/(Capabilities|Get|Subscribe|Time|RebootStatus|RecordSubscribe)$/,
      web: ANYTHING,
      netconf: NETCONF_READS,
    },
  ],
  [
    'restricted',
    {
      cli: /^(show clock|terminal|bash|help|exit)\b/,
      shell: /^(echo|pwd|exit)\b/,
      rpc: NOTHING,
      web: NOTHING,
      netconf: NETCONF_READS,
    },
  ],
]);

/** What vendors call these roles, and so what clients that were written for them ask for. */
const ALIASES = new Map([
  ...['admin', 'network-admin', 'root-lr', 'super-user'].map((name) => [name, ADMIN_ROLE] as const),
  ...['network-operator', 'read-only'].map((name) => [name, 'operator'] as const),
]);

/** OpenConfig lets a role have any name. One that the router does not know gets the fewest rights. */
export function builtInRole(role: string): string {
  return ROLES.has(role) ? role : (ALIASES.get(role) ?? 'restricted');
}

export function authorize(role: string | undefined, kind: ActionKind, action: string): Decision {
  if (role === undefined) return { permitted: false, detail: 'the user has no role' };
  const permitted = ROLES.get(builtInRole(role))?.[kind].test(action) ?? false;
  return { permitted, detail: `${permitted ? 'permitted' : 'not permitted'} to the role ${role}` };
}
