import { status } from '@grpc/grpc-js';
import { invalid, StatusError } from '../basics/status-error.js';
import type { Config, Leaf } from './leaves.js';
import { isAtOrBelow, pathOf, pathText, withoutModule, type Path } from './path.js';
import {
  childOf,
  isIn,
  isLeaf,
  nodesAlong,
  withPlainKeys,
  type BranchNode,
  type LeafNode,
  type SchemaNode,
} from './schema.js';
import type { Scalar } from './types.js';

/** Changes to a copy of the configuration, each checked against the schema. Values are JSON, or bigints. */
export class Edit {
  readonly result: Map<string, Leaf>;

  constructor(
    private readonly schema: BranchNode,
    config: Config,
    private readonly parse: (path: Path, node: LeafNode, raw: unknown) => Scalar,
  ) {
    this.result = new Map(config);
  }

  /** Applies one operation at `path`. Returns the leaves that it wrote or removed there, and those that it made above. */
  leavesWrittenBy(path: Path, operation: () => void): Path[] {
    const before = new Map(this.result);
    operation();
    const written: Path[] = [];
    for (const [id, leaf] of before)
      if (leaf !== this.result.get(id) && isAtOrBelow(path, leaf.path)) written.push(leaf.path);
    for (const [id, leaf] of this.result) if (!before.has(id)) written.push(leaf.path);
    return written;
  }

  delete(pattern: Path): void {
    this.writableNode(pattern);
    const leaves = [...this.result].filter(([, { path }]) => isAtOrBelow(pattern, path) && isIn(this.schema, path));
    for (const [id] of leaves) this.result.delete(id);
    // An entry keeps its keys for as long as it exists.
    const entries = leaves.map(([, { path }]) => {
      const above = path.slice(0, Math.max(0, pattern.length - 1));
      return above.slice(0, above.findLastIndex(({ key }) => Object.keys(key).length > 0) + 1);
    });
    for (const entry of new Map(entries.map((path) => [pathText(path), path])).values()) this.createEntries(entry);
  }

  /** Takes over all that another configuration has under this schema. */
  adopt(config: Config): void {
    this.delete([]);
    for (const [id, leaf] of config) if (isIn(this.schema, leaf.path)) this.result.set(id, leaf);
  }

  replace(path: Path, value: unknown): void {
    this.delete(path);
    this.update(path, value);
  }

  update(path: Path, value: unknown): void {
    this.merge(path, value, 0);
  }

  /** The entries along the first `madeLength` elements have been made already. */
  private merge(path: Path, value: unknown, madeLength: number): void {
    const node = this.writableNode(path);
    const isWholeList = node.kind === 'list' && Object.keys(path.at(-1)?.key ?? {}).length === 0;
    this.createEntries(isWholeList ? path.slice(0, -1) : path, madeLength);
    if (isLeaf(node)) this.setLeaf(path, node, value);
    else if (isWholeList) this.updateList(path, node, value);
    else {
      for (const [name, child] of Object.entries(objectAt(path, value))) {
        this.merge([...path, { name: withoutModule(name), key: {} }], child, path.length);
      }
    }
  }

  private updateList(path: Path, node: BranchNode, entries: unknown): void {
    if (!Array.isArray(entries)) throw invalid(`${pathText(path)} is a list: give an array, or keys in the path`);
    for (const entry of entries) {
      const members = new Map(Object.entries(objectAt(path, entry)).map(([name, v]) => [withoutModule(name), v]));
      const key = node.keys.map((name): [string, string] => {
        const value: unknown = members.get(name);
        if (typeof value === 'string' || typeof value === 'number') return [name, `${value}`];
        throw invalid(`an entry of ${pathText(path)} lacks its key ${name}`);
      });
      const entryPath = path.with(-1, { name: path.at(-1)?.name ?? '', key: Object.fromEntries(key) });
      this.merge(withPlainKeys(this.schema, entryPath), entry, path.length - 1);
    }
  }

  private createEntries(path: Path, madeLength = 0): void {
    for (const [index, node] of (nodesAlong(this.schema, path) ?? []).entries()) {
      if (isLeaf(node) || index < madeLength) continue;
      const entry = path.slice(0, index + 1);
      for (const name of node.keys) {
        const value = path[index]?.key[name];
        const keyNode = childOf(node, name);
        if (value === undefined || value === '*') throw invalid(`${pathText(entry)} needs a value for its key ${name}`);
        if (!keyNode || !isLeaf(keyNode)) continue;
        this.setLeaf([...entry, ...pathOf([name])], keyNode, value);
        if (node.children.config) this.setLeaf([...entry, ...pathOf(['config', name])], keyNode, value);
      }
    }
  }

  private setLeaf(path: Path, node: LeafNode, raw: unknown): void {
    const parse = (item: unknown): Scalar => this.parse(path, node, item);
    if (node.kind === 'leaf-list' && !Array.isArray(raw)) throw invalid(`${pathText(path)} must be an array`);
    const value = node.kind === 'leaf-list' ? (raw as unknown[]).map(parse) : parse(raw);

    const entry = path.at(path.at(-2)?.name === 'config' ? -3 : -2);
    const keyValue = entry?.key[path.at(-1)?.name ?? ''];
    if (keyValue !== undefined && keyValue !== String(value)) {
      throw invalid(`${pathText(path)} must equal the key of its entry`);
    }
    this.result.set(pathText(path), { path, value });
  }

  private writableNode(path: Path): SchemaNode {
    const nodes = nodesAlong(this.schema, path);
    if (!nodes) throw new StatusError(status.NOT_FOUND, `${pathText(path)} is not in the router's schema`);
    if (nodes.some((node) => node.readOnly)) throw invalid(`${pathText(path)} is read-only`);
    return nodes.at(-1) ?? this.schema;
  }
}

function objectAt(path: Path, value: unknown): object {
  if (typeof value === 'object' && value !== null && !Array.isArray(value)) return value;
  throw invalid(`${pathText(path)} must be a JSON object`);
}
