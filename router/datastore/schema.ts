import { withoutModule, type Path, type Steps } from './path.js';
import type { Subtree } from './subtree.js';
import type { LeafType } from './types.js';

export type Children = Record<string, SchemaNode>;

interface Common {
  /** Set where a node belongs to another module than its parent. */
  module?: string;
  /** Holds for the whole subtree. */
  readOnly?: boolean;
  /** For a list: that it has an entry. */
  mandatory?: boolean;
  when?: (parent: Subtree) => boolean;
  must?: { holds(parent: Subtree): boolean; text: string };
  sensitivity?: 'admin-only' | 'write-only';
}

export interface LeafNode extends Common {
  kind: 'leaf' | 'leaf-list';
  type: LeafType;
  /** The leaves of which one has to have this value. */
  refersTo?: Steps;
}

export interface BranchNode extends Common {
  kind: 'container' | 'list';
  keys: readonly string[];
  children: Children;
  /** Children of which there has to be exactly one. */
  choice?: readonly string[];
  /** Its rules hold only once it has content. */
  presence?: boolean;
}

export type SchemaNode = LeafNode | BranchNode;

export function isLeaf(node: SchemaNode): node is LeafNode {
  return 'type' in node;
}

export const leaf = (type: LeafType): LeafNode => ({ kind: 'leaf', type });
export const leafList = (type: LeafType): LeafNode => ({ kind: 'leaf-list', type });
export const container = (children: Children): BranchNode => ({ kind: 'container', keys: [], children });
export const readOnly = (children: Children): BranchNode => ({ ...container(children), readOnly: true });

export const mandatory = <Node extends SchemaNode>(node: Node): Node => ({ ...node, mandatory: true });
export const keyedList = (key: string, children: Children): BranchNode => ({ kind: 'list', keys: [key], children });

/** Stands in for the key of a list that has none. */
export const POSITION = '#';
export const keylessList = (children: Children): BranchNode => ({ ...keyedList(POSITION, children), readOnly: true });

/** OpenConfig's pair of containers: `state` repeats `config` and adds to it. */
export function configAndState(config: Children, stateOnly: Children = {}): Children {
  return { config: container(config), state: readOnly({ ...config, ...stateOnly }) };
}

/** An OpenConfig list, whose key leaves refer to the leaves of the same name under `state`. */
export function list(keys: readonly string[], children: Children): BranchNode {
  const keyLeaves = keys.map((key): [string, SchemaNode] => {
    const target = children.state && childOf(children.state, key);
    if (!target) throw new Error(`the list key ${key} has no leaf under state`);
    return [key, target];
  });
  return {
    kind: 'list',
    keys,
    children: { ...Object.fromEntries(keyLeaves), ...children },
    readOnly: !children.config,
  };
}

export function inModule(module: string, children: Children): Children {
  return Object.fromEntries(Object.entries(children).map(([name, node]) => [name, { ...node, module }]));
}

export function childOf(node: SchemaNode, name: string): SchemaNode | undefined {
  return !isLeaf(node) && Object.hasOwn(node.children, name) ? node.children[name] : undefined;
}

export function isIn(root: SchemaNode, [top]: Path): boolean {
  return childOf(root, top?.name ?? '') !== undefined;
}

/** The node of each element of `path`, or undefined if the schema has no such path. */
export function nodesAlong(root: SchemaNode, path: Path): SchemaNode[] | undefined {
  const nodes: SchemaNode[] = [];
  for (const { name, key } of path) {
    const node = childOf(nodes.at(-1) ?? root, name);
    if (!node || Object.keys(key).some((keyName) => isLeaf(node) || !node.keys.includes(keyName))) return undefined;
    nodes.push(node);
  }
  return nodes;
}

/** A key that is an identity may be given with its module, and is kept without. */
export function withPlainKeys(root: SchemaNode, path: Path): Path {
  let node: SchemaNode | undefined = root;
  return path.map(({ name, key }) => {
    const parent = (node &&= childOf(node, name));
    const entries = Object.entries(key).map(([keyName, value]) => {
      const keyNode = parent && childOf(parent, keyName);
      const isIdentity = keyNode && isLeaf(keyNode) && keyNode.type.moduleOf?.(withoutModule(value));
      return [keyName, isIdentity ? withoutModule(value) : value] as const;
    });
    return { name, key: Object.fromEntries(entries) };
  });
}
