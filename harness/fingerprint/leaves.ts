// Which leaves of gNMI data are settings, and which of those can be shown.
import { escapeKey } from '../clients/gnmi/path.js';
import type { Tree } from '../clients/gnmi/values.js';
import { digestOf } from './source.js';

/** The keys of OpenConfig's lists. Any other member of an entry may be a secret. */
const KEYS = ['username', 'name', 'address', 'event-type', 'id'];

/** These neither move by themselves nor hold a secret. */
const PLAIN = new RegExp(
  `^(${[
    ...KEYS,
    '.+-version',
    '(authentication|authorization|accounting)-method',
    'admin-username|role|description|record|type',
    'enabled?|(auth-|acct-)?port|source-address|timeout|(rate|session)-limit|retransmit-attempts',
    'certificate-id|ssl-profile-id|transport-security|metadata-authentication|services|listen-addresses|network-instance',
  ].join('|')})$`,
);

export interface Leaf {
  /** With the keys of its lists. */
  path: string;
  name: string;
  value: string;
}

export function leavesOf(tree: Tree | undefined, path: string, name = ''): Leaf[] {
  if (tree === undefined) return [];
  if (typeof tree === 'string') return [{ path, name, value: withoutOpenConfig(tree) }];
  if (!Array.isArray(tree))
    return Object.entries(tree).flatMap(([member, child]) => leavesOf(child, `${path}/${member}`, member));
  if (!tree.every((item) => typeof item === 'string'))
    return tree.flatMap((entry) => leavesOf(entry, path + keysText(entry), name));
  const items = tree.map(withoutOpenConfig);
  // Methods are tried in their order. Other lists come in any.
  return items.length > 0 ? [{ path, name, value: (name.endsWith('-method') ? items : items.sort()).join(', ') }] : [];
}

export function isPlain({ name }: Leaf): boolean {
  return PLAIN.test(name);
}

export function shownValue(leaf: Leaf): string {
  return isPlain(leaf) ? leaf.value || 'empty' : digestOf(leaf.value);
}

/** The same for a setting and for the state that mirrors it. */
export function settingPath(path: string): string {
  return path.replace(/\/(config|state)(?=\/|$)/g, '');
}

function keysText(entry: Tree): string {
  const members = typeof entry === 'string' || Array.isArray(entry) ? {} : entry;
  return KEYS.map((key) => {
    const value = members[key];
    return typeof value === 'string' ? `[${key}=${escapeKey(withoutOpenConfig(value))}]` : '';
  }).join('');
}

function withoutOpenConfig(value: string): string {
  return value.replace(/^(openconfig|oc)-[\w-]+:/, '');
}
