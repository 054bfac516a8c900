import { expect, test } from 'vitest';
import { Coverage } from '../clients/coverage.js';
import { Exchange } from '../clients/exchange.js';
import { Checklist } from './checks.js';
import { DEFAULT_OPTIONS } from './options.js';
import { must, open, should } from './requirement.js';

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

test('an error voids what had passed, but not what had failed', () => {
  const list = new Checklist(ROWS.slice(0, 2), { ...DEFAULT_OPTIONS, strict: true });
  ROWS.slice(0, 2).forEach((row, index) => list.check(row).equal(index, 0));
  expect(list.results({ verdict: 'error', reason: 'link down' })).toMatchObject([
    { verdict: 'error' },
    { verdict: 'fail' },
  ]);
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
