import { expect, test } from 'vitest';
import type { SelftestReport } from '../../harness/selftest/assessment.js';
import { Workspace } from '../support/workspace.js';

test('every fault is caught by its own requirement, and every variation is tolerated', async () => {
  const workspace = new Workspace();
  const { code, output } = await workspace.cli('selftest');
  const { faults, variations, combinations, pairs, controlProblems, withoutFault } = JSON.parse(
    workspace.read('reports/selftest.json'),
  ) as SelftestReport;
  expect(controlProblems).toEqual([]);
  expect(withoutFault).toEqual([]);
  expect(faults.filter(({ caught, collateral }) => !caught || collateral.length > 0)).toEqual([]);
  expect(pairs).toHaveLength(10);
  expect(pairs.filter(({ named }) => !named)).toEqual([]);
  expect(combinations).toHaveLength(5);
  expect([...variations, ...combinations].filter(({ tolerated }) => !tolerated)).toEqual([]);
  expect(code, output).toBe(0);

  const offered = (await workspace.cli('serve', '--list')).stdout.match(/^ {2}\S+/gm)!.map((name) => name.trim());
  expect([...faults, ...variations].map(({ name }) => name)).toEqual(offered);
});
