import { expect, test } from 'vitest';
import { EVERY_RPC } from '../../common/every-rpc.js';
import { roundRules, ROUNDS } from './every-rpc-cases.js';

test('the first two rounds each deny what the other allows', () => {
  const [first, second] = ROUNDS;
  expect(EVERY_RPC.filter((_, index) => first.denies(index) === second.denies(index))).toEqual([]);
});

test('some round tells any two RPCs of a service apart', () => {
  const fates = EVERY_RPC.map(({ method }, index) =>
    [method.parent.typeName, ...ROUNDS.map(({ denies }) => denies(index))].join(),
  );
  expect(new Set(fates).size).toBe(EVERY_RPC.length);
});

test('a round with nothing to deny has no deny rule, which would match every RPC', () => {
  expect(ROUNDS.flatMap((round) => roundRules(round, 'role', EVERY_RPC, []).deny)).toEqual([]);
});
