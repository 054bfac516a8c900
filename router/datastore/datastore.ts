import { Edit } from './edit.js';
import { isAtOrBelow, pathOf, pathText, type Path, type Steps } from './path.js';
import { nodesAlong, type BranchNode } from './schema.js';
import type { Value } from './types.js';

export interface Leaf {
  path: Path;
  value: Value;
}

/** A leaf that a part of the router reports. One without a value is absent. */
export interface StateLeaf {
  path: Path;
  value: Value | undefined;
}

export type Config = ReadonlyMap<string, Leaf>;
export type Scope = 'all' | 'config' | 'state' | 'operational';

export function state(parent: Steps, leaves: Record<string, Value | undefined>): StateLeaf[] {
  return Object.entries(leaves).map(([name, value]) => ({ path: pathOf([...parent, name]), value }));
}

/** Configuration, kept as a flat map of leaves, and the state that the router's parts report. */
export class Datastore {
  private config: Config = new Map();
  private readonly providers: (() => StateLeaf[])[] = [];
  private readonly validators: ((candidate: Config) => void)[] = [];
  private readonly listeners: (() => void)[] = [];

  constructor(readonly schema: BranchNode) {}

  provide(provider: () => StateLeaf[]): void {
    this.providers.push(provider);
  }

  /** A validator throws to refuse a change. */
  validate(validator: (candidate: Config) => void): void {
    this.validators.push(validator);
  }

  onChange(listener: () => void): void {
    this.listeners.push(listener);
  }

  /** All or nothing. */
  change(describe: (edit: Edit) => void): void {
    const edit = new Edit(this.schema, this.config);
    describe(edit);
    for (const validator of this.validators) validator(edit.result);
    this.config = edit.result;
    for (const listener of this.listeners) listener();
  }

  configured(steps: Steps): Value | undefined {
    return this.config.get(pathText(pathOf(steps)))?.value;
  }

  read(pattern: Path, scope: Scope = 'all'): Leaf[] {
    const leaves = [
      ...(scope === 'all' || scope === 'config' ? this.config.values() : []),
      ...(scope === 'all' || scope === 'state' ? this.applied() : []),
      ...(scope === 'config' ? [] : this.operational()),
    ].filter(({ path }) => isAtOrBelow(pattern, path));
    // What a part reports of itself outranks what it was configured with.
    return [...new Map(leaves.map((leaf) => [pathText(leaf.path), leaf])).values()];
  }

  operational(): Leaf[] {
    return this.providers.flatMap((provider) => provider()).filter((leaf): leaf is Leaf => leaf.value !== undefined);
  }

  /** Configuration takes effect at once, so each `config` leaf has its twin under `state`. */
  private applied(): Leaf[] {
    return [...this.config.values()].flatMap(({ path, value }) => {
      if (path.at(-2)?.name !== 'config') return [];
      const twin = path.with(-2, { name: 'state', key: {} });
      return nodesAlong(this.schema, twin) ? [{ path: twin, value }] : [];
    });
  }
}
