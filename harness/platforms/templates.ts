import type { ConfigStep, Showing } from './schema.js';

/** Fills in each `{name}` that `values` has. The values are ours, and need no quoting in JSON or in a CLI. */
export function filledIn<T extends object>(template: T, values: Record<string, string>): T {
  const text = JSON.stringify(template).replace(/\{(\w+)\}/g, (match, name: string) =>
    Object.hasOwn(values, name) ? (values[name] ?? '') : match,
  );
  return JSON.parse(text) as T;
}

interface Steps {
  create: ConfigStep[];
  remove: ConfigStep[];
  shows?: Showing[] | undefined;
}

/** `usualPath` is where OpenConfig has the thing, which counts if only commands make it. */
export function filledRecipe(
  { create, remove, shows }: Steps,
  values: Record<string, string>,
  usualPath: string,
): Steps {
  const usual: Showing[] = create.some((step) => 'path' in step) ? [] : [{ read: 'gnmi', path: usualPath }];
  return filledIn({ create, remove, shows: shows ?? usual }, values);
}
