import type { Notification, TypedValue } from '../../../proto/gen/gnmi/gnmi_pb.js';
import { ConnectionError } from '../../support/errors.js';
import { withoutModule, type PathElement } from './path.js';

/** Device data in one form, however it was encoded: leaves are text, and names have no module. */
export type Tree = string | Tree[] | { [name: string]: Tree | undefined };
type Branch = Record<string, Tree | undefined>;

const MAX_DEPTH = 64;

/** Puts the updates together, wherever the device chose to divide them, and returns what lies at `path`. */
export function treeAt(path: readonly PathElement[], notifications: readonly Notification[]): Tree | undefined {
  let root: Tree = branch();
  for (const { prefix, update } of notifications) {
    for (const { path: suffix, val } of update) {
      const elements = [...(prefix?.elem ?? []), ...(suffix?.elem ?? [])];
      const value = decode(val);
      // Some devices say "no data" with an empty value.
      if (value !== undefined && leafPaths(value).length > 0 && elements.length <= MAX_DEPTH)
        root = graft(root, elements, value);
    }
  }
  return path.reduce<Tree | undefined>(descend, root);
}

/** The paths of a tree's leaves, relative to it and without keys. */
export function leafPaths(tree: Tree | undefined): string[] {
  if (typeof tree !== 'object') return tree === undefined ? [] : [''];
  if (Array.isArray(tree)) return [...new Set(tree.flatMap(leafPaths))];
  return Object.entries(tree).flatMap(([name, child]) => leafPaths(child).map((rest) => `/${name}${rest}`));
}

export function childAt(tree: Tree | undefined, ...names: string[]): Tree | undefined {
  return names.reduce((node, name) => descend(node, { name, key: {} }), tree);
}

/** The value of one key in each entry of a list. */
export function keysOf(list: Tree | undefined, name: string): string[] {
  return (Array.isArray(list) ? list : [])
    .map((entry) => childAt(entry, name))
    .filter((key) => typeof key === 'string');
}

function descend(tree: Tree | undefined, { name, key }: PathElement): Tree | undefined {
  const child = isBranch(tree) ? tree[withoutModule(name)] : undefined;
  return Object.keys(key).length > 0 && Array.isArray(child) ? child.find((entry) => hasKeys(entry, key)) : child;
}

export function parseJson(text: string): Tree | undefined {
  // On broken text, the pattern below could take time in the square of its length.
  JSON.parse(text);
  // Long numbers are quoted first: JSON.parse would round a time in nanoseconds.
  const quoted = text.replace(/"(?:[^"\\]|\\.)*"|-?\d[\d.eE+-]*/g, (token) =>
    token.startsWith('"') ? token : `"${token}"`,
  );
  return normalize(JSON.parse(quoted), 0);
}

function decode(typed: TypedValue | undefined): Tree | undefined {
  const value = typed?.value;
  switch (value?.case) {
    case 'stringVal':
    case 'asciiVal':
    case 'intVal':
    case 'uintVal':
    case 'boolVal':
    case 'doubleVal':
      return String(value.value);
    case 'bytesVal':
      return Buffer.from(value.value).toString('base64');
    case 'leaflistVal':
      return value.value.element.map(decode).filter((item) => item !== undefined);
    case 'jsonVal':
    case 'jsonIetfVal':
      try {
        const text = Buffer.from(value.value).toString();
        return text.trim() === '' ? undefined : parseJson(text);
      } catch {
        throw new ConnectionError('gNMI: the device sent a value that is not valid JSON');
      }
    default:
      return undefined;
  }
}

function normalize(json: unknown, depth: number): Tree | undefined {
  if (typeof json === 'string' || typeof json === 'boolean') return String(json);
  if (typeof json !== 'object' || json === null || depth > MAX_DEPTH) return undefined;
  if (Array.isArray(json)) return json.map((item) => normalize(item, depth + 1)).filter((item) => item !== undefined);
  return branch(Object.entries(json).map(([name, child]) => [withoutModule(name), normalize(child, depth + 1)]));
}

function graft(tree: Tree | undefined, [element, ...rest]: readonly PathElement[], value: Tree): Tree {
  if (!element) return merge(tree, value);
  const parent = isBranch(tree) ? tree : branch();
  const name = withoutModule(element.name);
  const current = parent[name];
  // Some devices wrap a value in an object named after the node that the path already names.
  const wrapped = rest.length === 0 && isBranch(value) && Object.keys(value).join() === name ? value[name] : undefined;
  if (Object.keys(element.key).length === 0) {
    parent[name] = graft(current, rest, wrapped ?? value);
  } else {
    const entries = (parent[name] = Array.isArray(current) ? current : []);
    graft(entryIn(entries, element.key), rest, (Array.isArray(wrapped) ? wrapped[0] : undefined) ?? value);
  }
  return parent;
}

/** For the lists that paths have built up, so that a long one is not searched for each update. */
const indexes = new WeakMap<Tree[], Map<string, Tree>>();

/** Adds the entry if the list lacks it. */
function entryIn(entries: Tree[], key: PathElement['key']): Tree {
  if (entries.length === 0) indexes.set(entries, new Map());
  const index = indexes.get(entries);
  const id = JSON.stringify(Object.entries(key).sort());
  const known = index ? index.get(id) : entries.find((entry) => hasKeys(entry, key));
  if (known) return known;
  const entry = branch(Object.entries(key));
  entries.push(entry);
  index?.set(id, entry);
  return entry;
}

function merge(tree: Tree | undefined, value: Tree): Tree {
  if (!isBranch(tree) || !isBranch(value)) return value;
  for (const [name, child] of Object.entries(value)) if (child !== undefined) tree[name] = merge(tree[name], child);
  return tree;
}

function hasKeys(entry: Tree, key: PathElement['key']): boolean {
  return Object.entries(key).every(([name, wanted]) => {
    const value = isBranch(entry) ? entry[name] : undefined;
    return typeof value === 'string' && (value === wanted || withoutModule(value) === wanted);
  });
}

function isBranch(tree: Tree | undefined): tree is Branch {
  return typeof tree === 'object' && !Array.isArray(tree);
}

/** Without a prototype, because the device chooses the names. */
function branch(members: [string, Tree | undefined][] = []): Branch {
  return Object.assign(Object.create(null) as Branch, Object.fromEntries(members));
}
