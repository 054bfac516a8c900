import { expect, test } from 'vitest';
import { compareReports, type ComparableReport } from './compare.js';
import { VERDICTS, type Selection, type Verdict } from './model.js';

function reportWith(verdict: Verdict | undefined, selection?: Selection): ComparableReport {
  const journeys = [{ id: 'ACCTZ-3.1', checks: verdict ? [{ requirement: 'acctz.cmd.text', verdict }] : [] }];
  return { selection, duts: [{ name: 'edge1', journeys }] };
}

test.for([...VERDICTS.filter((verdict) => verdict !== 'pass'), undefined])('pass to %s is a regression', (after) => {
  expect(compareReports(reportWith('pass'), reportWith(after)).regressions).toEqual([
    { dut: 'edge1', journey: 'ACCTZ-3.1', requirement: 'acctz.cmd.text', before: 'pass', after: after ?? 'absent' },
  ]);
});

test('a new failure is a regression, an old one is not, and a mended one is a fix', () => {
  expect(compareReports(reportWith('skip'), reportWith('fail')).regressions).toHaveLength(1);
  expect(compareReports(reportWith('fail'), reportWith('fail'))).toEqual({ regressions: [], fixes: [] });
  expect(compareReports(reportWith('fail'), reportWith('pass'))).toMatchObject({ regressions: [], fixes: [{}] });
});

test.for([
  { selection: { journeys: ['certz-*'] }, regressions: 0 },
  { selection: { journeys: ['acctz-*'] }, regressions: 1 },
  { selection: { duts: ['edge2'] }, regressions: 0 },
  { selection: { shard: { index: 2, count: 2 } }, regressions: 0 },
  { selection: {}, regressions: 1 },
])('what is gone under $selection makes $regressions regressions', ({ selection, regressions }) => {
  expect(compareReports(reportWith('pass'), { selection, duts: [] }).regressions).toHaveLength(regressions);
});

/** One row, with its verdict in each of two journeys. */
function inTwoJourneys(verdicts: string): ComparableReport {
  const journeys = verdicts.split(' ').map((verdict, index) => ({
    id: `J${index}`,
    checks: verdict === 'absent' ? [] : [{ requirement: 'authz.service.rpcs', verdict: verdict as Verdict }],
  }));
  return { duts: [{ name: 'edge1', journeys }] };
}

test.for([
  ['fail absent', 'absent fail', 0],
  ['fail skip', 'fail fail', 0],
  ['fail pass', 'pass fail', 0],
  ['fail pass', 'fail fail', 1],
  ['pass absent', 'pass fail', 1],
  ['known absent', 'absent fail', 1],
] as const)('from "%s" to "%s" there are %i regressions, and no fix', ([before, after, count]) => {
  const { regressions, fixes } = compareReports(inTwoJourneys(before), inTwoJourneys(after));
  expect([regressions.length, fixes]).toEqual([count, []]);
});

test('an error beside a pass is a regression, and no fix', () => {
  const cutShort = reportWith('pass');
  cutShort.duts[0]!.journeys[0]!.checks[0]!.findings = [{ verdict: 'pass' }, { verdict: 'error' }];
  expect(compareReports(reportWith('pass'), cutShort).regressions).toMatchObject([{ before: 'pass', after: 'error' }]);
  expect(compareReports(reportWith('fail'), cutShort).fixes).toEqual([]);
  expect(compareReports(cutShort, cutShort).regressions).toEqual([]);
});
