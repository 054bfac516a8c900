import { create, type MessageInitShape } from '@bufbuild/protobuf';
import { wirePath } from '../../../harness/kit/gnmi.js';
import { pathzContent, pathzPolicyOf, type StoredPolicy } from '../../../harness/kit/policies.js';
import {
  Action,
  AuthorizationPolicySchema,
  Mode,
  type AuthorizationRuleSchema,
} from '../../../proto/gen/gnsi/pathz_pb.js';
import { nameIn } from '../../common/enums.js';
import { interfacePath } from '../../common/interfaces.js';

export type Principal = { user: string } | { group: string };

export interface PathRule {
  action: Action;
  who: Principal;
  mode: Mode;
  path: string;
  /** Default: that of OpenConfig. */
  origin?: string;
  /** Default: its position. */
  id?: string;
}

export interface PathRules {
  rules: PathRule[];
  /** The members of each group. */
  groups?: Record<string, string[]>;
}

/** One user, path and mode, with what the policy says. */
export interface Question {
  user: string;
  mode: Mode;
  path: string;
  /** Default: that of OpenConfig. */
  origin?: string;
  isPermitted: boolean;
}

/** Of a longer policy, a finding shows only the rules that concern the user. */
const MAX_SHOWN_RULES = 12;

export function describeQuestion(question: Question, { rules, groups = {} }: PathRules): string {
  const { user } = question;
  const concernsUser = ({ who }: PathRule): boolean =>
    ('user' in who ? [who.user] : (groups[who.group] ?? [])).includes(user);
  const shown = rules.length > MAX_SHOWN_RULES ? rules.filter(concernsUser) : rules;
  const rest = shown.length < rules.length ? ", among other users' rules" : '';
  return `${user} to ${describeAccess(question)} under ${describeRules({ rules: shown, groups })}${rest}`;
}

function describeAccess({ mode, path, origin }: Question | PathRule): string {
  return `${Mode[mode].toLowerCase()} ${origin === undefined ? '' : `${origin}:`}${path}`;
}

export const READ = Mode.READ;
export const WRITE = Mode.WRITE;

export const permit = (who: Principal, mode: Mode, path: string): PathRule => ({
  action: Action.PERMIT,
  who,
  mode,
  path,
});
export const deny = (who: Principal, mode: Mode, path: string): PathRule => ({ action: Action.DENY, who, mode, path });

/** The OpenConfig origin can be named or left out. */
export const otherSpelling = (origin: string): string => (origin === '' ? 'openconfig' : '');

export const HOSTNAME = '/system/config/hostname';

/** The plan's policy. It does not mention the outsider. */
export function basePolicy(reader: string, admin: string, port1: string): PathRules {
  return {
    rules: [
      permit({ user: reader }, READ, '/system'),
      deny({ user: reader }, WRITE, '/system'),
      permit({ group: 'admins' }, WRITE, '/interfaces/interface'),
      deny({ user: admin }, WRITE, interfacePath(port1)),
    ],
    groups: { admins: [admin] },
  };
}

/** The plan's policy, with so much added that a device which keeps only a part of any list has lost something. */
export function widePolicy(reader: string, admin: string, port1: string): PathRules {
  const { rules, groups } = basePolicy(reader, admin, port1);
  const subinterface = `${interfacePath(port1)}/subinterfaces/subinterface[index=0]`;
  return {
    rules: [
      ...rules,
      deny({ group: 'auditors' }, READ, subinterface),
      permit({ group: 'operators' }, READ, subinterface),
    ],
    groups: { ...groups, auditors: ['auditor-1', 'auditor-2', 'auditor-3'], operators: ['operator-1', 'auditor-2'] },
  };
}

/** For a finding, so that it can be understood without the exchange. */
export function describeRules({ rules, groups = {} }: PathRules): string {
  const lines = rules.map((rule) => {
    const { action, who } = rule;
    const principal = 'user' in who ? who.user : `group ${who.group} (${groups[who.group]?.join(', ') ?? ''})`;
    return `${Action[action].toLowerCase()} ${principal} to ${describeAccess(rule)}`;
  });
  return `{${lines.join('; ')}}`;
}

/** The same policy, with these names for the user called `role`. */
export function castAs(role: string, names: readonly string[], { rules, groups = {} }: PathRules): PathRules {
  const cast = (user: string): readonly string[] => (user === role ? names : [user]);
  return {
    rules: rules.flatMap((rule) =>
      'user' in rule.who ? cast(rule.who.user).map((user) => ({ ...rule, who: { user } })) : rule,
    ),
    groups: Object.fromEntries(Object.entries(groups).map(([name, users]) => [name, users.flatMap(cast)])),
  };
}

export function encodeRules({ rules, groups = {} }: PathRules, usualOrigin: string): string {
  const wireRule = (
    { action, who, mode, path, id, origin = usualOrigin }: PathRule,
    index: number,
  ): MessageInitShape<typeof AuthorizationRuleSchema> => ({
    id: id ?? `rule-${index + 1}`,
    principal:
      'user' in who
        ? who.user === ''
          ? undefined
          : { case: 'user', value: who.user }
        : { case: 'group', value: who.group },
    path: wirePath(path, origin),
    action,
    mode,
  });
  const wireGroups = Object.entries(groups).map(([name, users]) => ({
    name,
    users: users.map((user) => ({ name: user })),
  }));
  return pathzContent(create(AuthorizationPolicySchema, { rules: rules.map(wireRule), groups: wireGroups }));
}

/** Equal for policies that differ only in list order, a default origin, and star keys against omitted ones. */
export function canonicalRules(policy: StoredPolicy): string {
  const { rules, groups } = pathzPolicyOf(policy);
  const lines = rules.map(({ id, principal, path, action, mode }) => {
    const keysOf = (key: Record<string, string>): string[] =>
      Object.entries(key).flatMap(([name, value]) => (value === '*' ? [] : `[${name}=${value}]`));
    const elements = (path?.elem ?? []).map(({ name, key }) => name + keysOf(key).sort().join(''));
    const origin = ['', 'openconfig'].includes(path?.origin ?? '') ? '' : `${path?.origin ?? ''}:`;
    return `${id}: ${nameIn(Action, action)} ${principal.case ?? ''} ${principal.value ?? ''} ${nameIn(Mode, mode)} ${origin}/${elements.join('/')}`;
  });
  const members = groups.map(
    ({ name, users }) =>
      `group ${name}: ${users
        .map((user) => user.name)
        .sort()
        .join(', ')}`,
  );
  return [...lines, ...members].sort().join('; ');
}
