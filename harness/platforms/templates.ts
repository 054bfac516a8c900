import type { ConfigStep } from './schema.js';

/** Fills in each `{name}` that `values` has. The values are ours, and need no quoting in JSON or in a CLI. */
export function filledIn(steps: readonly ConfigStep[], values: Record<string, string>): ConfigStep[] {
  const text = JSON.stringify(steps).replace(/\{(\w+)\}/g, (match, name: string) =>
    Object.hasOwn(values, name) ? (values[name] ?? '') : match,
  );
  return JSON.parse(text) as ConfigStep[];
}
