export interface Element {
  name: string;
  key: Record<string, string>;
}

export type Path = readonly Element[];

/** A path in short form: a bare name, or a list's name with its keys. */
export type Steps = readonly (string | readonly [string, Record<string, string>])[];

export function pathOf(steps: Steps): Path {
  return steps.map((step) => (typeof step === 'string' ? { name: step, key: {} } : { name: step[0], key: step[1] }));
}

export function pathText(path: Path): string {
  const elementText = ({ name, key }: Element): string =>
    name +
    Object.keys(key)
      .sort()
      .map((keyName) => `[${keyName}=${(key[keyName] ?? '').replace(/[\\\]]/g, '\\$&')}]`)
      .join('');
  return `/${path.map(elementText).join('/')}`;
}

export function withoutModule(name: string): string {
  return name.slice(name.indexOf(':') + 1);
}

/**
 * How many elements of `path` the pattern covers, or undefined if `path` is not at or below it.
 * `*` stands for any name or key, an absent key for any value, and `...` for any number of elements.
 */
export function matchLength(pattern: Path, path: Path): number | undefined {
  for (const [index, wanted] of pattern.entries()) {
    if (wanted.name === '...') {
      for (let start = index; start <= path.length; start++) {
        const rest = matchLength(pattern.slice(index + 1), path.slice(start));
        if (rest !== undefined) return start + rest;
      }
      return undefined;
    }
    const element = path[index];
    if (!element || (wanted.name !== '*' && wanted.name !== element.name)) return undefined;
    if (Object.entries(wanted.key).some(([name, value]) => value !== '*' && element.key[name] !== value)) {
      return undefined;
    }
  }
  return pattern.length;
}

export function isAtOrBelow(pattern: Path, path: Path): boolean {
  return matchLength(pattern, path) !== undefined;
}
