import { InvalidArgumentError } from 'commander';
import { CONSENTS, type Consent } from '../judging/options.js';
import { MAX_SHARDS, type Shard } from '../results/model.js';
import { suggestion } from '../support/suggest.js';

export function repeatable(value: string, earlier: string[] = []): string[] {
  return [...earlier, value];
}

export function wholeNumber(min: number, max: number): (value: string) => number {
  return (value) => {
    if (/^\d+$/.test(value) && Number(value) >= min && Number(value) <= max) return Number(value);
    throw new InvalidArgumentError(`Give a whole number from ${min} to ${max}.`);
  };
}

/** "none" gives an empty list, which is not the same as no list: see `consentsFor`. */
export function consents(list: string, earlier?: Consent[]): Consent[] {
  const known = Object.keys(CONSENTS) as Consent[];
  const names = list.split(',').map((word) => word.trim().toLowerCase());
  const given = names
    .filter((name) => name !== 'none')
    .flatMap((name) => {
      const matches = known.filter((consent) => name === 'all' || consent === name);
      if (matches.length === 0) throw new InvalidArgumentError(suggestion(name, [...known, 'all', 'none']));
      return matches;
    });
  const all = [...new Set([...(earlier ?? []), ...given])];
  if (all.length > 0 && (names.includes('none') || earlier?.length === 0))
    throw new InvalidArgumentError('Give either "none" or some consents.');
  return all;
}

export function shard(value: string): Shard {
  const [index = 0, count = 0] = /^\d+\/\d+$/.test(value) ? value.split('/').map(Number) : [];
  if (index < 1 || index > count || count > MAX_SHARDS)
    throw new InvalidArgumentError('Give I/N with I from 1 to N, such as 2/3.');
  return { index, count };
}
