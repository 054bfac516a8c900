import { createHash } from 'node:crypto';
import type { VariationInfo } from '../embedded/router-process.js';
import { matchesPattern } from '../support/patterns.js';

export interface Combination extends VariationInfo {
  members: string[];
}

const COUNT = 4;
const SIZE = 6;

/** The same seed draws the same ones. Each runs one journey of each member, and concedes what any of them does. */
export function drawCombinations(variations: readonly VariationInfo[], seed: number): Combination[] {
  return Array.from({ length: COUNT }, (_, round) => {
    const rank = (name: string): string => createHash('sha256').update(`${seed} ${round} ${name}`).digest('hex');
    const shuffled = <T>(items: readonly T[], nameOf: (item: T) => string): T[] =>
      items.toSorted((a, b) => rank(nameOf(a)).localeCompare(rank(nameOf(b))));
    const drawn: VariationInfo[] = [];
    for (const next of shuffled(variations, ({ name }) => name)) {
      const fits = !excludes(next, next) && drawn.every((other) => !excludes(other, next) && !excludes(next, other));
      if (drawn.length < SIZE && fits) drawn.push(next);
    }
    const members = drawn.map(({ name }) => name);
    return {
      name: members.join('+'),
      description: '',
      members,
      journeys: drawn.flatMap(({ name, journeys }) => shuffled(journeys, (id) => name + id).slice(0, 1)),
      concedes: Object.fromEntries(drawn.flatMap(({ concedes = {} }) => Object.entries(concedes))),
      skips: drawn.flatMap(({ skips = [] }) => skips),
    };
  });
}

function excludes({ excludes: patterns = [] }: VariationInfo, { name }: VariationInfo): boolean {
  return patterns.some((pattern) => matchesPattern(pattern, name));
}
