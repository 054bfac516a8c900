import { expect, test } from 'vitest';
import type { DutResult, Verdict } from '../report/model.js';
import { assess, hasPassed } from './assessment.js';
import { CONTROL } from './trials.js';

function result(name: string, verdicts: Record<string, Verdict>) {
  const checks = Object.entries(verdicts).map(([requirement, verdict]) => ({ requirement, verdict }));
  return { name, journeys: [{ id: 'J', checks, leftBehind: [] }] } as unknown as DutResult;
}

function assessed(
  fault: Record<string, Verdict>,
  variation: Record<string, Verdict>,
  control: Record<string, Verdict> = { a: 'pass' },
) {
  const trials = {
    faults: [{ name: 'a:x', description: '', alsoBreaks: [] }],
    variations: [{ name: 'v', description: '', journeys: [] }],
    combinations: [],
    duts: [],
  };
  return assess(trials, [result(CONTROL, control), result('a:x', fault), result('v', variation)]);
}

test('passes when the fault turns its own row red and the variation changes nothing', () => {
  expect(hasPassed(assessed({ a: 'fail' }, { a: 'pass' }))).toBe(true);
});

test.for([
  ['an error in place of a failure', assessed({ a: 'error' }, { a: 'pass' })],
  ['a fault that fails another row too', assessed({ a: 'fail', b: 'warn' }, { a: 'pass' })],
  ['a variation that is only skipped', assessed({ a: 'fail' }, { a: 'skip' })],
  ['a row without a fault', assessed({ a: 'fail' }, { a: 'pass' }, { a: 'pass', b: 'pass' })],
  ['a control that fails', assessed({ a: 'fail' }, { a: 'pass' }, { a: 'fail' })],
] as const)('does not pass with %s', ([, report]) => {
  expect(hasPassed(report)).toBe(false);
});
