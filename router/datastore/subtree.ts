import { groupBy } from '../basics/group-by.js';
import type { Leaf } from './leaves.js';
import { pathText, type Path } from './path.js';
import type { Value } from './types.js';

/** The leaves at or below one node, to be walked as a tree. */
export class Subtree {
  constructor(
    readonly leaves: readonly Leaf[],
    readonly path: Path = [],
  ) {}

  get exists(): boolean {
    return this.leaves.length > 0;
  }

  at(...names: string[]): Subtree {
    const depth = this.path.length;
    return new Subtree(
      this.leaves.filter(({ path }) => names.every((name, index) => path[depth + index]?.name === name)),
      [...this.path, ...names.map((name) => ({ name, key: {} }))],
    );
  }

  /** Of a list, in the order in which they were made. */
  entries(...names: string[]): Subtree[] {
    const { leaves, path: listPath } = this.at(...names);
    const entryOf = (leaf: Leaf | undefined): Path => leaf?.path.slice(0, listPath.length) ?? [];
    return [...groupBy(leaves, (leaf) => pathText(entryOf(leaf))).values()].map(
      (group) => new Subtree(group, entryOf(group[0])),
    );
  }

  value(...names: string[]): Value | undefined {
    return this.at(...names).leaves[0]?.value;
  }

  text(...names: string[]): string | undefined {
    return this.value(...names)?.toString();
  }

  number(...names: string[]): number | undefined {
    const text = this.text(...names);
    return text === undefined ? undefined : Number(text);
  }

  bytes(...names: string[]): Buffer | undefined {
    const text = this.text(...names);
    return text === undefined ? undefined : Buffer.from(text, 'base64');
  }

  /** The values of a leaf-list. */
  texts(...names: string[]): string[] {
    return [this.value(...names) ?? []].flat().map(String);
  }
}
