import { expect, test } from 'vitest';
import { Coverage } from '../clients/common/coverage.js';
import { Exchange } from '../clients/common/exchange.js';
import { DEFAULT_OPTIONS } from '../judging/options.js';
import { must, open, should } from '../judging/requirement.js';
import { Unmet } from '../judging/unmet.js';
import { journeyVerdict } from '../results/model.js';
import { CannotJudge, NotApplicable, NotTried } from '../support/errors.js';
import { Checklist } from './checklist.js';

const ROWS = [must('m', '', ''), should('s', '', ''), open('o', '', '', { planStatement: 'by the letter' })];
const [MUST_ROW] = ROWS as [(typeof ROWS)[0]];

test.for([
  [{}, ['fail', 'warn', 'observed']],
  [{ strict: true }, ['fail', 'fail', 'observed']],
  [{ reading: 'plan' }, ['fail', 'warn', 'fail']],
] as const)('one mismatch among matches, with %j, gives %j', ([options, verdicts]) => {
  const list = new Checklist(ROWS, { ...DEFAULT_OPTIONS, ...options });
  for (const row of ROWS) for (const actual of [1, 2, 1]) list.check(row).equal(actual, 1);
  expect(list.results(undefined).map(({ verdict }) => verdict)).toEqual(verdicts);
});

test('a requirement that was never judged is an error, not a pass', () => {
  expect(new Checklist([MUST_ROW], DEFAULT_OPTIONS).results(undefined)).toMatchObject([{ verdict: 'error' }]);
});

test('an error erases no finding, and still marks the journey', () => {
  const list = new Checklist(ROWS, DEFAULT_OPTIONS);
  ROWS.slice(0, 2).forEach((row, index) => list.check(row).equal(index, 0));
  const checks = list.results(new CannotJudge('link down'));
  expect(checks.map(({ verdict }) => verdict)).toEqual(['pass', 'warn', 'error']);
  expect(checks[0]?.findings.at(-1)).toEqual({ verdict: 'error', reason: 'link down' });
  expect(journeyVerdict({ checks: checks.slice(0, 1), leftBehind: [] })).toBe('error');
});

test.for([
  [new NotTried('no consent'), ['not-tried', 'not-tried']],
  [new NotApplicable('no such feature'), [undefined, 'does-not-apply']],
] as const)('after %s, a row that had passed and one that was not reached end with %j', ([end, kinds]) => {
  const list = new Checklist(ROWS.slice(0, 2), DEFAULT_OPTIONS);
  list.check(MUST_ROW).equal(1, 1);
  expect(list.results(end).map(({ findings }) => findings.at(-1)?.skip)).toEqual(kinds);
});

test('a failed set-up step fails its own row once in a run, and the others name that row', () => {
  const missed = new Set<string>();
  const unmet = new Unmet(must('base', '', ''), { subject: 'an upload', expected: 'accepted', actual: 'rejected' });
  const runOne = () => new Checklist([MUST_ROW], DEFAULT_OPTIONS, undefined, missed).results(unmet);
  const skipped = { requirement: 'm', verdict: 'skip', restsOn: 'base', reason: expect.stringContaining('base') };
  expect(runOne()).toMatchObject([skipped, { requirement: 'base', verdict: 'fail', actual: 'rejected' }]);
  expect(runOne()).toMatchObject([skipped]);
});

test('a check verifies only what went over the wire', () => {
  const coverage = new Coverage();
  coverage.note({ path: '/read' }, 'exercised');
  new Checklist(ROWS, DEFAULT_OPTIONS, { coverage, exchange: new Exchange() })
    .check(MUST_ROW)
    .on({ path: '/read' }, { path: '/claimed' })
    .equal(1, 1);
  expect(coverage.result().paths).toEqual([{ path: '/read', status: 'verified' }]);
});

test('secrets are masked before a long text is cut', () => {
  const list = new Checklist([MUST_ROW], DEFAULT_OPTIONS);
  list.check(MUST_ROW).holds(false, '', `${'x'.repeat(1997)}hunter2`);
  expect(JSON.stringify(list.results(undefined, (text) => text.replace('hunter2', '***')))).not.toContain('hun');
});
