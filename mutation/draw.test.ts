import { expect, test } from 'vitest';
import { exclusionOf, inDrawnOrder } from './draw.js';
import { EXCLUSIONS } from './exclusions/index.js';
import { sourceOf, type Mutant } from './mutant.js';

const SOURCE = 'if (a && b) run(a);';
const at = (start: number, original: string, replacement: string) =>
  ({ file: 'f.ts', start, original, replacement }) as Mutant;

test('an exclusion covers the mutants inside its code, as far as it is narrowed', () => {
  const covers = (narrowing: object, mutant: Mutant) => {
    const listed = { 'f.ts': [{ code: 'a && b', kind: 'equivalent' as const, why: '', ...narrowing }] };
    return exclusionOf(mutant, listed, () => SOURCE) !== undefined;
  };
  expect(covers({}, at(4, 'a', 'true'))).toBe(true);
  expect(covers({}, at(16, 'a', 'true'))).toBe(false);
  expect(covers({}, at(0, SOURCE, '{}'))).toBe(false);
  expect(covers({ only: 'b' }, at(4, 'a', 'true'))).toBe(false);
  expect(covers({ becomes: 'false' }, at(4, 'a', 'true'))).toBe(false);
});

test('each exclusion names code that occurs just once', () => {
  const stale = Object.entries(EXCLUSIONS).flatMap(([file, listed = []]) =>
    listed.filter(({ code }) => sourceOf(file).split(code).length !== 2).map(({ code }) => `${file}: ${code}`),
  );
  expect(stale).toEqual([]);
});

test('a seed decides the order, and a further mutant moves no other', () => {
  const mutants = Array.from({ length: 20 }, (_, index) => at(index, 'a', `r${index % 10}`));
  const order = inDrawnOrder(mutants, 1);
  expect(inDrawnOrder(mutants, 2)).not.toEqual(order);
  const extra = at(0, 'b', 'false');
  expect(inDrawnOrder([extra, ...mutants], 1).filter((mutant) => mutant !== extra)).toEqual(order);
});
