import { describe, expect, test } from 'vitest';
import { changedBy, ERROR, FAIL, leftWith, NOT_TRIED, PASS, reportOf } from '../../../tests/support/reports.js';
import { DEFAULT_OPTIONS, missingConsent, UNRESTRICTED_OPTIONS } from '../../judging/options.js';
import { compareReports, type Differences } from '../../results/compare.js';
import type { Report } from '../../results/model.js';
import { junitXml } from '../junit.js';
import { problemsOf } from '../problems.js';
import { summaryMarkdown } from '../summary.js';
import { describeDifferences, describeReport, progressLine } from '../terminal.js';
import { rerunCommand } from '../wording.js';
import { reportHtml } from './page.js';

const FORMATS = {
  terminal: (report: Report, differences?: Differences) =>
    [...describeReport(report), ...(differences ? describeDifferences(differences) : [])].join('\n'),
  summary: summaryMarkdown,
  html: reportHtml,
  junit: junitXml,
};
const halfWay = reportOf({ A: { 'authz.own': [PASS, NOT_TRIED] }, B: {} });

describe.for(Object.entries(FORMATS))('%s', ([, render]) => {
  test('says "conforms" of what does, and nowhere else', () => {
    expect(render(reportOf({ A: {}, B: {}, K: {} }))).toContain('lab conforms; 3 of 3 MUST rows judged');
    expect(render(halfWay)).not.toMatch(/conforms/i);
    expect(render(reportOf({ A: { 'authz.own': [FAIL] } }))).not.toMatch(/conforms/i);
  });

  test('names the flag that a row of the baseline now needs', () => {
    const now = reportOf({
      K: { 'keychain.one': [{ ...NOT_TRIED, reason: missingConsent(DEFAULT_OPTIONS, 'ssh-server') }] },
    });
    expect(render(now, compareReports(reportOf({ K: {} }), now))).toContain(
      '1 check that passed without it now needs --allow ssh-server',
    );
  });

  test('says "left as found" only of a device with no difference, no doubt and nothing left behind', () => {
    expect(render(leftWith({}))).toContain('left as found');
    const gap = { notCompared: [{ what: 'authz policy', reason: 'no Get' }] };
    expect(render(leftWith(gap))).toContain('authz policy: no Get');
    const others = [
      halfWay,
      leftWith({ ...gap, outcome: 'unknown' }),
      leftWith({}, [{ description: 'a key' }]),
      leftWith(changedBy('unexplained')),
    ];
    for (const report of others) expect(render(report)).not.toMatch(/left as found/i);
  });

  test('shows a difference with both values, as text', () => {
    const text = render(
      leftWith({ differences: [{ what: 'account \x1b[2J', before: 'guest', after: 'root', cause: 'leftover' }] }),
    );
    expect(text).toMatch(/account \\+x1b.*guest.*root/s);
    expect(text).toContain('left behind by this run');
  });

  test('shows how much of each area was judged, and what would open the rest', () => {
    const text = render(halfWay);
    for (const part of [
      '2 of 2 MUST rows judged, 1 of them only in part',
      '0 of 1 MUST row judged',
      'needs --allow policies',
      'left out by --journey',
    ])
      expect(text).toContain(part);
  });
});

test('a journey that stopped half way is no plain pass', () => {
  const [partial, whole] = halfWay.duts[0]!.journeys;
  expect([partial, whole]).toMatchObject([{ verdict: 'pass', partial: true }, { verdict: 'pass' }]);
  expect([partial!, whole!].map((journey) => progressLine('lab', '1/2', journey).split(' ')[0])).toEqual([
    'PARTIAL',
    'PASS',
  ]);
  expect(junitXml(halfWay)).toMatch(/name="authz.own">\s*<skipped message="held in part; not tried: needs/);
  expect(reportHtml(halfWay)).toContain('<tbody class="journey" data-verdicts="partial"');
});

test.for([
  [PASS, 0],
  [FAIL, 1],
] as const)('junit.xml shows an error that came after %j', ([finding, failures]) => {
  expect(junitXml(reportOf({ K: { 'keychain.one': [finding, ERROR] } }))).toMatch(
    new RegExp(`<testsuites [^>]*failures="${failures}" errors="1"`),
  );
});

test('a row that fails in several journeys is one problem, with its statement also where no journey that ran lists it', () => {
  const report = reportOf({ B: { 'authz.own': [FAIL] }, K: { 'authz.own': [FAIL, { ...FAIL, actual: '3' }] } });
  expect(problemsOf(report.duts)).toMatchObject([
    { journeys: [{ id: 'B' }, { id: 'K' }], misses: [{ actual: '2' }, { actual: '3' }] },
  ]);
  expect(FORMATS.terminal(report)).toMatch(
    /FAIL authz.own \(MUST\) on lab, B, K\n +requirement The statement of authz.own/,
  );
});

test.for([
  [{ embedded: {} }, UNRESTRICTED_OPTIONS.allow, ''],
  [{ embedded: {} }, [], ' --allow none'],
  [{ embedded: {} }, ['reboot' as const], ' --allow reboot'],
  [{}, [], ''],
  [{}, ['reboot' as const], ' --allow reboot'],
] as const)('the rerun command of %j with %j gives it just those consents', ([entry, allow, flags]) => {
  const report = reportOf({ K: {} }, entry, { ...DEFAULT_OPTIONS, allow: [...allow] });
  expect(rerunCommand(report, 'lab', 'K')).toBe(`gnsi-conformance run --journey K${flags}`);
});
