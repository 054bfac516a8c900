import { groupBy } from '../basics/group-by.js';
import type { Leaf } from './leaves.js';
import { pathText, type Path } from './path.js';
import { childOf, isLeaf, nodesAlong, type LeafNode, type SchemaNode } from './schema.js';
import type { Scalar, Value } from './types.js';

/** The JSON of the node at `root`, given the leaves at or below it. `ietf` selects RFC 7951. */
export function toJson(schema: SchemaNode, root: Path, leaves: readonly Leaf[], ietf: boolean): unknown {
  const nodes = nodesAlong(schema, root) ?? [];
  const rootModule = nodes.findLast((node) => node.module)?.module;

  function render(node: SchemaNode, depth: number, below: readonly Leaf[], module: string | undefined): unknown {
    if (isLeaf(node)) return below[0] && leafJson(node, below[0].value, ietf);
    const members: Record<string, unknown> = {};
    const add = (name: string, child: SchemaNode, json: unknown): void => {
      const childModule = child.module ?? module;
      const qualified = ietf && (depth === root.length || childModule !== module);
      members[qualified ? `${childModule ?? ''}:${name}` : name] = json;
    };
    for (const [name, value] of Object.entries(below[0]?.path[depth - 1]?.key ?? {})) {
      const child = childOf(node, name);
      if (child && isLeaf(child)) add(name, child, leafJson(child, child.type.parse(value) ?? value, ietf));
    }
    for (const [name, group] of groupBy(below, ({ path }) => path[depth]?.name ?? '')) {
      const child = childOf(node, name);
      if (!child) continue;
      const renderChild = (part: Leaf[]): unknown => render(child, depth + 1, part, child.module ?? module);
      const entries = (): Leaf[][] => [...groupBy(group, ({ path }) => pathText(path.slice(0, depth + 1))).values()];
      add(name, child, child.kind === 'list' ? entries().map(renderChild) : renderChild(group));
    }
    return members;
  }

  return render(nodes.at(-1) ?? schema, root.length, leaves, rootModule);
}

function leafJson({ type }: LeafNode, value: Value, ietf: boolean): unknown {
  const convert = (scalar: Scalar): unknown => type.toJson?.(scalar, ietf) ?? scalar;
  return typeof value === 'object' ? value.map(convert) : convert(value);
}
