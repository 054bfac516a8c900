import { pathOf, type Path, type Steps } from './path.js';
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

export function state(parent: Steps, leaves: Record<string, Value | undefined>): StateLeaf[] {
  const above = pathOf(parent);
  return Object.entries(leaves).map(([name, value]) => ({ path: [...above, { name, key: {} }], value }));
}
