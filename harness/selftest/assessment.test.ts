import { expect, test } from 'vitest';
import type { DutResult, Verdict } from '../results/model.js';
import { assess, hasPassed } from './assessment.js';
import { CONTROL } from './trials.js';

function result(name: string, verdicts: Record<string, Verdict>) {
  const checks = Object.entries(verdicts).map(([requirement, verdict]) => ({
    requirement,
    verdict,
    findings: [{ verdict }],
  }));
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
    pairs: [],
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

test.for([
  ['both fail', { a: 'fail', b: 'warn' }, undefined, true],
  ['one passes', { a: 'fail', b: 'pass' }, undefined, false],
  ['one is skipped, naming the other', { a: 'fail', b: 'skip' }, 'a', true],
  ['one is skipped for another reason', { a: 'fail', b: 'skip' }, 'c', false],
  ['a third row fails too', { a: 'fail', b: 'fail', c: 'fail' }, undefined, false],
  ['a third row ends in an error', { a: 'fail', b: 'fail', c: 'error' }, undefined, false],
] as const)('a pair of faults, where %s', ([, verdicts, restsOn, isNamed]) => {
  const fault = (name: string) => ({ name, description: '', alsoBreaks: [] });
  const dut = result('a+b', verdicts);
  for (const { findings } of dut.journeys[0]!.checks) findings[0]!.restsOn = restsOn;
  const report = assess({ faults: [], variations: [], combinations: [], pairs: [[fault('a'), fault('b')]], duts: [] }, [
    dut,
  ]);
  expect(hasPassed(report)).toBe(isNamed);
});
