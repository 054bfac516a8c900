import type { VariationInfo } from '../embedded/router-process.js';
import { matchesPattern } from '../support/patterns.js';
import { shuffled } from './draw.js';

export interface Combination extends VariationInfo {
  members: string[];
}

const COUNT = 4;
const SIZE = 6;

/** The same seed draws the same ones. Each runs one journey of each member, and concedes what any of them does. */
export function drawCombinations(variations: readonly VariationInfo[], seed: number): Combination[] {
  return Array.from({ length: COUNT }, (_, round) => {
    const salt = `${seed} ${round}`;
    const drawn: VariationInfo[] = [];
    for (const next of shuffled(variations, salt, ({ name }) => name)) {
      const fits = !excludes(next, next) && drawn.every((other) => !excludes(other, next) && !excludes(next, other));
      if (drawn.length < SIZE && fits) drawn.push(next);
    }
    const members = drawn.map(({ name }) => name);
    return {
      name: members.join('+'),
      description: '',
      members,
      journeys: drawn.flatMap(({ name, journeys }) => shuffled(journeys, salt, (id) => name + id).slice(0, 1)),
      concedes: Object.fromEntries(drawn.flatMap(({ concedes = {} }) => Object.entries(concedes))),
      skips: drawn.flatMap(({ skips = [] }) => skips),
    };
  });
}

function excludes({ excludes: patterns = [] }: VariationInfo, { name }: VariationInfo): boolean {
  return patterns.some((pattern) => matchesPattern(pattern, name));
}
