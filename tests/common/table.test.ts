import { expect, test } from 'vitest';
import { DEFAULT_OPTIONS } from '../../harness/judging/options.js';
import { must } from '../../harness/judging/requirement.js';
import { Checklist } from '../../harness/runner/checklist.js';
import { judgeTable, type TableCell } from './table.js';

const row = must('area.row', 'It holds.', 'a source');

function judged(cells: TableCell[]) {
  const checklist = new Checklist([row], DEFAULT_OPTIONS);
  const held = judgeTable(checklist.check, row, 'logins', cells);
  return { held, ...checklist.results(undefined)[0]! };
}

const cell = (name: string, actual: string) => ({ name, expected: 'refused', actual });

test('a wrong cell is named, and the right ones are summed up', () => {
  const { held, verdict, findings } = judged([cell('a', 'refused'), cell('b', 'admitted'), cell('c', 'refused')]);
  expect([held, verdict]).toEqual([false, 'fail']);
  expect(findings).toMatchObject([
    { subject: 'logins: b', verdict: 'fail', expected: 'refused', actual: 'admitted' },
    { subject: 'logins', verdict: 'pass', actual: '2 cases right: a; c' },
  ]);
});

test('many wrong cells share one last finding', () => {
  const { findings } = judged(Array.from({ length: 14 }, (_, index) => cell(`c${index}`, 'admitted')));
  expect(findings).toHaveLength(13);
  expect(findings.at(-1)).toMatchObject({ verdict: 'fail', actual: '2 more cases wrong: c12; c13' });
});

test('an empty table passes nothing', () => {
  expect(judged([])).toMatchObject({ held: false, verdict: 'skip' });
});
