import { expect, test } from 'vitest';
import { routerFixture } from '../support/device.js';
import { checksIn, Workspace } from '../support/workspace.js';

test('a feature that the testbed leaves out is not tried, and one that it declares lacking does not apply', async () => {
  const workspace = new Workspace();
  const profile = { escalation: false, aaaOutage: false };
  const [open, declared] = await Promise.all([routerFixture(), routerFixture()]);
  const testbed = workspace.testbed({
    open: { ...open.entry, console: undefined, profile },
    declared: {
      ...declared.entry,
      console: undefined,
      profile: { ...profile, lacks: ['console', 'escalation', 'remote-aaa'] },
    },
  });
  const journeys = ['ACCTZ-9.1', 'ACCTZ-10.1', 'ACCTZ-X7'].flatMap((id) => ['--journey', id]);
  const { output } = await workspace.cli('run', testbed, ...journeys, '--allow', 'aaa');
  const kinds = new Set(checksIn(workspace.report()).map(({ dut, skip }) => `${dut} ${String(skip)}`));
  expect(kinds).toEqual(new Set(['open not-tried', 'declared does-not-apply']));
  expect(output).toContain('If the device has none, add console to profile.lacks');
});
