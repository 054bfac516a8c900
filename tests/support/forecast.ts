import { expect } from 'vitest';
import type { DoctorReport } from '../../harness/cli/doctor.js';
import type { Report } from '../../harness/results/model.js';
import type { Workspace } from './workspace.js';

/** Call it before the run, with the run's testbed and flags. */
export async function foretell(workspace: Workspace, testbed: string, ...flags: string[]) {
  const { code, stdout, output } = await workspace.cli('doctor', testbed, '--json', ...flags);
  expect(code, output).toBe(0);
  return JSON.parse(stdout) as DoctorReport;
}

/** The MUST rows that `doctor` said would be judged are those that were. */
export function expectForetold({ duts }: DoctorReport, report: Report) {
  const musts = new Set(report.requirements.flatMap(({ id, level }) => (level === 'MUST' ? id : [])));
  expect(duts.map(({ name }) => name)).toEqual(report.duts.map(({ name }) => name));
  for (const [index, { name, forecast }] of duts.entries()) {
    const foretold = forecast?.requirements.flatMap(({ id, outlook }) => (outlook.startsWith('judged') ? id : []));
    const judged = report.duts[index]!.requirements.flatMap(({ id, standing }) =>
      musts.has(id) && ['held', 'held-in-part', 'failed'].includes(standing) ? id : [],
    );
    expect(judged, name).not.toEqual([]);
    expect.soft(foretold, name).toEqual(judged);
  }
}
