import { expect, test } from 'vitest';
import { DEFAULT_OPTIONS, missingConsent, type Consent } from '../judging/options.js';
import { compareReports, type ComparableReport } from './compare.js';
import { checkResult, VERDICTS, type Finding, type Selection, type Verdict } from './model.js';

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

const PASS: Finding = { verdict: 'pass' };
const wanting = (consent: Consent): Finding => ({
  verdict: 'skip',
  reason: `going on ${missingConsent(DEFAULT_OPTIONS, consent)!}`,
});
const restingOn = (restsOn: string): Finding => ({ verdict: 'skip', reason: `it rests on ${restsOn}`, restsOn });

function withRows(rows: Record<string, Finding[]>, ofRun?: string[], ofDut?: string[]): ComparableReport {
  const checks = Object.entries(rows).map(([id, findings]) => checkResult(id, 'MUST', findings));
  return { options: { allow: ofRun }, duts: [{ name: 'edge1', allow: ofDut, journeys: [{ id: 'J', checks }] }] };
}

test.for<[string, string[] | undefined, string[] | undefined, Finding[], string?]>([
  ['a consent that the baseline lacked', [], undefined, [wanting('ssh-server')], '--allow ssh-server'],
  ['two of them', ['reboot'], undefined, [wanting('ssh-server'), wanting('aaa')], '--allow aaa,ssh-server'],
  ['a consent that the run had', ['ssh-server'], undefined, [wanting('ssh-server')]],
  ['a consent that the DUT had', [], ['ssh-server'], [wanting('ssh-server')]],
  ['a consent that was included in another', ['policies'], undefined, [wanting('policy-uploads')]],
  ['a new consent and a dropped one', ['reboot'], undefined, [wanting('policy-uploads'), wanting('reboot')]],
  ['a consent, where the baseline does not tell its own', undefined, undefined, [wanting('ssh-server')]],
  ['a consent, beside an error', [], undefined, [wanting('ssh-server'), { verdict: 'error' }]],
  ['a consent that only a change in the device calls for', [], undefined, [wanting('management-tls')]],
  ['another reason', [], undefined, [{ verdict: 'skip', reason: 'the device lacks Probe' }]],
])('a pass that is now skipped for %s is either a regression or names its flag', ([, ofRun, ofDut, now, flag]) => {
  const { regressions, needConsent = [] } = compareReports(withRows({ a: [PASS] }, ofRun, ofDut), withRows({ a: now }));
  expect([regressions.length, needConsent.map((need) => need.flag)]).toEqual(flag ? [0, [flag]] : [1, []]);
});

test('a baseline of this release excuses no skip, since it was made under the same rules', () => {
  const baseline = withRows({ a: [PASS] }, []);
  baseline.duts[0]!.fingerprint = { outcome: 'left-as-found' };
  expect(compareReports(baseline, withRows({ a: [wanting('policy-uploads')] })).regressions).toHaveLength(1);
});

test('a row that rests on one that now needs a consent needs it too, unless that one has failed', () => {
  const baseline = withRows({ a: [PASS], b: [PASS], c: [PASS] }, []);
  const rest = { b: [restingOn('a')], c: [restingOn('b'), restingOn('c')] };
  expect(compareReports(baseline, withRows({ a: [wanting('policy-uploads')], ...rest }))).toMatchObject({
    regressions: [],
    needConsent: [{ flag: '--allow policy-uploads', checks: [{}, {}, {}] }],
  });
  const failed = withRows({ a: [{ verdict: 'fail' }, wanting('policy-uploads')], ...rest });
  expect(compareReports(baseline, failed).regressions).toHaveLength(3);
});
