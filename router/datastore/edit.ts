import { status } from '@grpc/grpc-js';
import { invalid, StatusError } from '../grpc/status-error.js';
import type { Config, Leaf } from './datastore.js';
import { isAtOrBelow, pathOf, pathText, withoutModule, type Path } from './path.js';
import { childOf, isIn, isLeaf, nodesAlong, type BranchNode, type LeafNode, type SchemaNode } from './schema.js';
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
    const isWritten = ([id, leaf]: [string, Leaf]): boolean =>
      isAtOrBelow(path, leaf.path) ? before.get(id) !== this.result.get(id) : !before.has(id);
    return [...new Map([...before, ...this.result])].filter(isWritten).map(([, leaf]) => leaf.path);
  }

  delete(pattern: Path): void {
    this.writableNode(pattern);
    const leaves = [...this.result].filter(([, { path }]) => isAtOrBelow(pattern, path) && isIn(this.schema, path));
    for (const [id] of leaves) this.result.delete(id);
    // An entry keeps its keys for as long as it exists.
    for (const [, { path }] of leaves) {
      const entryLength =
        path.slice(0, Math.max(0, pattern.length - 1)).findLastIndex(({ key }) => Object.keys(key).length > 0) + 1;
      this.createEntries(path.slice(0, entryLength));
    }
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
    const node = this.writableNode(path);
    const isWholeList = node.kind === 'list' && Object.keys(path.at(-1)?.key ?? {}).length === 0;
    this.createEntries(isWholeList ? path.slice(0, -1) : path);
    if (isLeaf(node)) this.setLeaf(path, node, value);
    else if (isWholeList) this.updateList(path, node, value);
    else {
      for (const [name, child] of Object.entries(objectAt(path, value))) {
        this.update([...path, { name: withoutModule(name), key: {} }], child);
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
      this.update(path.with(-1, { name: path.at(-1)?.name ?? '', key: Object.fromEntries(key) }), entry);
    }
  }

  private createEntries(path: Path): void {
    for (const [index, node] of (nodesAlong(this.schema, path) ?? []).entries()) {
      if (isLeaf(node)) continue;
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
