import type { VariationInfo } from '../embedded/router-process.js';
import { matchesPattern } from '../support/patterns.js';
import { shuffled } from './draw.js';

export interface Combination extends VariationInfo {
  members: string[];
}

const COUNT = 4;
const SIZE = 6;

/** A first run on a real device would try these: accounting, a certz rotation and a credentialz rotation. */
const FIRST_JOURNEYS = ['acctz-3.1', 'certz-3.1', 'credentialz-4'];

/** The same seed draws the same ones. The last has all the habits at once, in a drawn order. */
export function drawCombinations(variations: readonly VariationInfo[], seed: number): Combination[] {
  const mixes = Array.from({ length: COUNT }, (_, round) => {
    const salt = `${seed} ${round}`;
    const drawn: VariationInfo[] = [];
    for (const next of shuffled(variations, salt, ({ name }) => name)) {
      const fits = !excludes(next, next) && drawn.every((other) => !excludes(other, next) && !excludes(next, other));
      if (drawn.length < SIZE && fits) drawn.push(next);
    }
    return combined(
      drawn,
      drawn.flatMap(({ name, journeys }) => shuffled(journeys, salt, (id) => name + id).slice(0, 1)),
    );
  });
  const habits = shuffled(
    variations.filter(({ isHabit }) => isHabit),
    `${seed} habits`,
    ({ name }) => name,
  );
  return habits.length > 0 ? [...mixes, combined(habits, FIRST_JOURNEYS)] : mixes;
}

/** It concedes what any of its members does. */
function combined(drawn: readonly VariationInfo[], journeys: string[]): Combination {
  const members = drawn.map(({ name }) => name);
  return {
    name: members.join('+'),
    description: '',
    members,
    journeys,
    concedes: Object.fromEntries(drawn.flatMap(({ concedes = {} }) => Object.entries(concedes))),
    skips: drawn.flatMap(({ skips = [] }) => skips),
  };
}

function excludes({ excludes: patterns = [] }: VariationInfo, { name }: VariationInfo): boolean {
  return patterns.some((pattern) => matchesPattern(pattern, name));
}
