import { expect, test } from 'vitest';
import { checksIn, Workspace } from '../support/workspace.js';

test('one fault of accounting turns one row red, whichever journeys meet it', async () => {
  const workspace = new Workspace();
  const testbed = workspace.testbed({
    absent: { embedded: { faults: ['acctz.service.available'] } },
    hollow: { embedded: { faults: ['acctz.subscribe.delivers:ends'] } },
    portless: { embedded: { faults: ['acctz.session.remote-port'] } },
  });
  await workspace.cli('run', testbed, '--journey', 'ACCTZ-7.1', '--journey', 'ACCTZ-8.1');
  const report = workspace.report();
  const checksOf = (dut: string) => checksIn({ ...report, duts: report.duts.filter(({ name }) => name === dut) });
  const judgedOf = (dut: string, ...ignored: string[]) =>
    checksOf(dut).flatMap(({ requirement, verdict }) => (ignored.includes(verdict) ? [] : `${requirement} ${verdict}`));

  expect(judgedOf('portless', 'pass', 'observed')).toEqual(Array(2).fill('acctz.session.remote-port fail'));
  for (const [dut, row, verdict] of [
    ['absent', 'acctz.service.available', 'warn'],
    ['hollow', 'acctz.subscribe.delivers', 'fail'],
  ] as const) {
    expect(judgedOf(dut, 'skip')).toEqual([`${row} ${verdict}`]);
    const skipped = checksOf(dut).filter((check) => check.verdict === 'skip');
    expect(new Set(skipped.flatMap(({ findings }) => findings.map(({ restsOn }) => restsOn)))).toEqual(new Set([row]));
  }
});
