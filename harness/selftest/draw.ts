import { createHash } from 'node:crypto';

/** The same salt gives the same order, and adding an item moves no other. */
export function shuffled<T>(items: readonly T[], salt: string, nameOf: (item: T) => string): T[] {
  const rank = (item: T): string =>
    createHash('sha256')
      .update(`${salt} ${nameOf(item)}`)
      .digest('hex');
  return items.toSorted((a, b) => rank(a).localeCompare(rank(b)));
}
