import { resolve } from 'node:path';
import { expect, test } from 'vitest';
import { Workspace } from '../support/workspace.js';

/** Four journeys of a run of release 0.1.0 without consent, cut down to their verdicts. */
const BASELINE = resolve('tests/fixtures/0.1.0/reports/cut-down.json');

test('rows that release 0.1.0 judged without consent name the flag that they now need, and are no regression', async () => {
  const workspace = new Workspace();
  const journeys = ['Authz-X4', 'Pathz-1', 'Certz-X9', 'Credentialz-3'].flatMap((id) => ['--journey', id]);
  const { code, output } = await workspace.cli('run', '--allow', 'none', '--baseline', BASELINE, ...journeys);
  expect(code, output).toBe(0);
  expect(output).toContain('\n0 regressions');
  for (const consent of ['policy-uploads', 'ssh-server']) expect(output).toContain(`now need --allow ${consent}\n`);
});
