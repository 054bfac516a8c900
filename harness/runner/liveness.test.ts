import { expect, test } from 'vitest';
import { checkResult } from '../results/model.js';
import { inDoubt } from './liveness.js';

const missAt = (atMs: number) =>
  checkResult('row', 'MUST', [{ verdict: 'pass' }, { verdict: 'fail', expected: 'a', actual: 'b', atMs }]);

test('a miss stands if the device answered after it, and is in doubt if it never did', () => {
  expect(inDoubt(missAt(10), 'it died', 20).verdict).toBe('fail');
  expect(inDoubt(missAt(30), 'it died', 20)).toMatchObject({
    verdict: 'error',
    reason: 'it died. Before that, expected a, actual b',
  });
});
