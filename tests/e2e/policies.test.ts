import { expect, test } from 'vitest';
import { orRefusal } from '../../harness/clients/grpc/errors.js';
import { installedPolicy, POLICY_SERVICES } from '../../harness/dut/policies.js';
import { AuthzFrame } from '../authz/tools/frame.js';
import { POLICY_R, policyText } from '../authz/tools/policies.js';
import { labelled } from '../common/policy-frame.js';
import { contextOf, routerFixture } from '../support/device.js';
import { PATIENCE, requirementsWith, Workspace } from '../support/workspace.js';

async function runWith(profile: object, ...journeys: string[]) {
  const workspace = new Workspace();
  const { entry, dut } = await routerFixture();
  const selection = journeys.flatMap((journey) => ['--journey', journey]);
  const { code, output } = await workspace.cli(
    'run',
    workspace.testbed({ lab: { ...entry, profile } }),
    '--allow',
    'policies',
    '--strict',
    ...selection,
  );
  expect(code, output).toBe(0);
  return { dut, output, report: workspace.report() };
}

test('a device that cannot lose its policies is left with permissive ones, and the report says so', async () => {
  const profile = { authz: { removal: false }, pathz: { removal: false, fullAccess: ['operator1'] } };
  const { dut, output } = await runWith(profile, 'authz-2.4', 'pathz-1');
  expect(output).toMatch(/Left behind.*had no authz policy.*had no pathz policy/s);
  expect(JSON.parse((await installedPolicy(dut, POLICY_SERVICES.authz))!.content)).toEqual({
    name: 'allow all',
    allow_rules: [{ name: 'allow all' }],
  });
  expect(Buffer.from((await installedPolicy(dut, POLICY_SERVICES.pathz))!.content, 'base64').toString()).toContain(
    'operator1',
  );
  await expect(dut.gnmi.get('/system/config/hostname')).resolves.toBe('reference');
});

test('with no way to remove it and nobody to leave in, no pathz policy is finalized', async () => {
  const { dut, report } = await runWith({ pathz: { removal: false } }, 'pathz-1');
  expect(requirementsWith('skip', report)).toContain('pathz.rotate.commit');
  expect(await installedPolicy(dut, POLICY_SERVICES.pathz)).toBeUndefined();
});

test('pathz users can be SPIFFE IDs', async () => {
  const { report } = await runWith({ pathz: { user: 'spiffe' } }, 'pathz-2', 'pathz-x3');
  expect(requirementsWith('skip', report)).toEqual([]);
});

test('without a spare server, real calls are judged on the management server', async () => {
  const { report } = await runWith({ certz: { servers: [], management: false } }, 'authz-1.1', 'certz-x6');
  expect(requirementsWith('pass', report)).toEqual(
    expect.arrayContaining(['authz.eval.empty-parts', 'authz.enforce.real-calls']),
  );
  expect(requirementsWith('skip', report)).toContain('certz.rotate.rollback-on-cancel');
});

test('a policy that would lock the suite out is not finalized', async () => {
  const fixture = await routerFixture();
  const frame = await AuthzFrame.open(contextOf(fixture));
  await expect(frame.commit(labelled(policyText('strangers only', POLICY_R)))).rejects.toThrow(
    'would lock the suite out',
  );
  await expect.poll(() => orRefusal(installedPolicy(fixture.dut, POLICY_SERVICES.authz)), PATIENCE).toBeUndefined();
});

test('a removal over gNMI gets through, although the last test policy denies gNMI to the suite', async () => {
  const banner = { do: 'gnmi-update', path: '/system/config/motd-banner', json: '"removed"' };
  const removal = [banner, { do: 'ssh-exec', text: 'clear authz-policy' }];
  const { report } = await runWith({ authz: { removal } }, 'authz-1.2');
  expect(report.duts[0]!.journeys).toMatchObject([{ verdict: 'pass', leftBehind: [] }]);
});
