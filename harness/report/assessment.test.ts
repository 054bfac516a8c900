import { expect, test } from 'vitest';
import { DOES_NOT_APPLY, ERROR, FAIL, NOT_TRIED, PASS, reportOf, type Findings } from '../../tests/support/reports.js';
import { LEFT_OUT } from '../results/catalogue.js';
import type { Finding } from '../results/model.js';
import { headlineOf } from './conclusions.js';

const WHOLE = { A: {}, B: {}, K: {} };
const OBSERVED: Finding = { verdict: 'observed' };
const OLD_SKIP: Finding = { verdict: 'skip', reason: 'from release 0.1.0' };

const dutOf = (...args: Parameters<typeof reportOf>) => reportOf(...args).duts[0]!;
const sharedRow = (a: Finding[], b: Finding[]): Findings => ({
  A: { 'authz.shared': a },
  B: { 'authz.shared': b },
  K: {},
});

test.for([
  [[PASS], [PASS], 'held', 'conforms'],
  [[PASS], [DOES_NOT_APPLY], 'held', 'conforms'],
  [[PASS], [OBSERVED], 'held', 'conforms'],
  [[DOES_NOT_APPLY], [DOES_NOT_APPLY], 'does-not-apply', 'conforms'],
  [[PASS], [NOT_TRIED], 'held-in-part', 'incomplete'],
  [[PASS, ERROR], [PASS], 'held-in-part', 'incomplete'],
  [[PASS], [OLD_SKIP], 'held-in-part', 'incomplete'],
  [[DOES_NOT_APPLY], [NOT_TRIED], 'not-tried', 'incomplete'],
  [[ERROR], [ERROR], 'not-tried', 'incomplete'],
  [[OBSERVED], [DOES_NOT_APPLY], 'not-tried', 'incomplete'],
  [[PASS], [FAIL, ERROR], 'failed', 'does-not-conform'],
] as [Finding[], Finding[], string, string][])(
  '%j and %j make a MUST %s, and the device %s',
  ([a, b, standing, result]) => {
    const dut = dutOf(sharedRow(a, b));
    expect(dut.requirements).toContainEqual({ id: 'authz.shared', standing });
    expect([dut.result, ...dut.areas.map((area) => area.result)]).toEqual([result, result, 'conforms']);
    expect(dut.gaps.length > 0).toBe(result === 'incomplete');
  },
);

test('a journey that was left out keeps its rows open, unless the device lacks what it needs', () => {
  expect(dutOf({ A: {} })).toMatchObject({
    result: 'incomplete',
    must: { total: 3, judged: 2, heldInPart: 1, failed: 0 },
    gaps: [{ cause: LEFT_OUT, requirements: ['authz.shared', 'keychain.one'] }],
  });
  const lacking = reportOf({ A: {} }, { profile: { lacks: ['ssh', 'keychain'] } });
  expect(headlineOf(lacking)).toBe('lab conforms; 2 of 2 MUST rows judged. Covers gNSI authz');
  expect(lacking.duts[0]!.areas[1]).toEqual({
    name: 'keychain',
    must: { total: 0, judged: 0, heldInPart: 0, failed: 0 },
  });
});

test('a device does not conform on the strength of areas outside gNSI', () => {
  expect(headlineOf(reportOf({ K: {} }, { profile: { lacks: ['authz'] } }))).toBe(
    'lab: no failure found; 1 of 1 MUST row judged, but no gNSI service applies. Covers no gNSI service, only keychain',
  );
});

test('a SHOULD counts only where it fails, as under --strict', () => {
  const resultWith = (finding: Finding) => dutOf({ ...WHOLE, A: { 'authz.advice': [finding] } }).result;
  expect([NOT_TRIED, { ...FAIL, verdict: 'warn' as const }, FAIL].map(resultWith)).toEqual([
    'conforms',
    'conforms',
    'does-not-conform',
  ]);
});

test('a declared deviation is a failure, and a stale one is not', () => {
  const entry = { deviations: [{ requirement: 'authz.shared', journeys: ['A'], reason: 'next release' }] };
  const declared = reportOf(sharedRow([FAIL], [PASS]), entry);
  expect(headlineOf(declared)).toContain('lab does not conform, only in declared deviations;');
  expect(declared.duts[0]!.verdict).toBe('known');
  expect(headlineOf(reportOf(sharedRow([FAIL], [FAIL]), entry))).toContain('lab does not conform;');
  expect(dutOf(WHOLE, entry)).toMatchObject({ verdict: 'fail', result: 'conforms' });
  expect(dutOf(sharedRow([PASS, ERROR], [PASS]), entry).verdict).toBe('error');
});

test('a failed set-up step counts under a row that its journey does not list', () => {
  expect(dutOf({ K: { 'authz.own': [FAIL], 'certz.unlisted': [FAIL] } }).areas).toMatchObject([
    { name: 'authz', result: 'does-not-conform' },
    { name: 'certz', result: 'does-not-conform' },
    { name: 'keychain', result: 'conforms' },
  ]);
});

test('gaps are grouped by the row that they rest on, else by reason, with the most rows first', () => {
  const resting = (reason: string) => [{ ...NOT_TRIED, restsOn: 'authz.service.rpcs', reason }];
  const { gaps } = dutOf({
    A: { 'authz.own': [ERROR], 'authz.shared': resting('no Get') },
    B: {},
    K: { 'keychain.one': resting('no Probe') },
  });
  expect(gaps).toEqual([
    { cause: 'no Get', restsOn: 'authz.service.rpcs', requirements: ['authz.shared', 'keychain.one'] },
    { cause: 'an error: no answer', requirements: ['authz.own'] },
  ]);
});
