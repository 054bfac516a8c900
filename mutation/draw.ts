import { shuffled } from '../harness/selftest/draw.js';
import type { Exclusion } from './exclusions/exclusion.js';
import { EXCLUSIONS } from './exclusions/index.js';
import { sourceOf, type Mutant } from './mutant.js';

/** Names a mutant by its text, so a seed draws mostly the same ones after the router has changed. */
export function inDrawnOrder(mutants: readonly Mutant[], seed: number): Mutant[] {
  const seen = new Map<string, number>();
  const named = mutants.map((mutant) => {
    const text = [mutant.file, mutant.original, mutant.replacement].join(' ');
    seen.set(text, (seen.get(text) ?? 0) + 1);
    return { mutant, name: `${text} ${seen.get(text) ?? 0}` };
  });
  return shuffled(named, `${seed}`, ({ name }) => name).map(({ mutant }) => mutant);
}

export function exclusionOf(mutant: Mutant, exclusions = EXCLUSIONS, read = sourceOf): Exclusion | undefined {
  const { file, start, original, replacement } = mutant;
  return exclusions[file]?.find(({ code, only, becomes }) => {
    const from = read(file).indexOf(code);
    const isWithin = from >= 0 && start >= from && start + original.length <= from + code.length;
    return isWithin && (only ?? original) === original && (becomes ?? replacement) === replacement;
  });
}
