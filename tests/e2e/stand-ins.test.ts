import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { profileOf } from '../../harness/platforms/built-in/index.js';
import { filledIn } from '../../harness/platforms/templates.js';
import { hasError, type Report } from '../../harness/results/model.js';
import { routerFixture } from '../support/device.js';
import { expectForetold, foretell } from '../support/forecast.js';
import { checksIn, requirementsWith, Workspace } from '../support/workspace.js';

const SERVICES = ['acctz', 'authz', 'certz', 'credentialz', 'pathz'];
const GNSI_JOURNEYS = SERVICES.flatMap((service) => ['--journey', `${service}-*`]);
const VENDORS = ['arista-eos', 'cisco-iosxr', 'juniper-evo', 'nokia-srlinux'].map((name) => `stand-in:${name}`);

/** A DUT for each variation, named after it. */
function testbedOf(workspace: Workspace, variations: readonly string[], profile = {}) {
  const duts = variations.map(
    (name) => [name.replace(':', '-'), { embedded: { variations: [name] }, profile }] as const,
  );
  return workspace.testbed(Object.fromEntries(duts));
}

function failedUndosIn({ duts }: Report) {
  return duts.flatMap(({ journeys }) => journeys.flatMap(({ leftBehind }) => leftBehind.filter(({ error }) => error)));
}

test('nine in ten gNSI MUST rows get a verdict with one gRPC server and on each stand-in, as many as docs/platforms.md says', async () => {
  const workspace = new Workspace();
  const routers = ['one-grpc-server', ...VENDORS];
  const [testbed, flags] = [testbedOf(workspace, routers), ['--allow', 'all', ...GNSI_JOURNEYS]];
  const forecast = await foretell(workspace, testbed, ...flags);
  const { code, output } = await workspace.cli('run', testbed, '--jobs', `${routers.length}`, ...flags);
  expect(code, output).toBe(0);
  const report = workspace.report();
  expectForetold(forecast, report);
  expect(failedUndosIn(report)).toEqual([]);

  const rows = checksIn(report).filter(
    ({ level, requirement }) => level === 'MUST' && SERVICES.includes(requirement.split('.')[0]!),
  );
  const count = (checks: typeof rows) => new Set(checks.map(({ requirement }) => requirement)).size;
  const page = readFileSync('docs/platforms.md', 'utf8');
  for (const router of routers) {
    const passed = count(rows.filter(({ dut, verdict }) => dut === router.replace(':', '-') && verdict === 'pass'));
    expect.soft(passed / count(rows), router).toBeGreaterThanOrEqual(0.9);
    const documented = new RegExp(`^\\| \`${router}\`.*?(\\d+ of \\d+)`, 'm').exec(page)?.[1];
    expect.soft(documented, router).toBe(`${passed} of ${count(rows)}`);
  }
});

test("without a spare server, Arista's and Nokia's recipes bind the management server and take it back", async () => {
  const workspace = new Workspace();
  const routers = ['stand-in:arista-eos', 'stand-in:nokia-srlinux'];
  const testbed = testbedOf(workspace, routers, { certz: { servers: [] } });
  const { code, output } = await workspace.cli('run', testbed, '--allow', 'all', '--journey', 'certz-3.1');
  expect(code, output).toBe(0);
  const report = workspace.report();
  const bound = checksIn(report).filter(({ requirement }) => requirement === 'certz.rotate.live-before-finalize');
  expect(bound.map(({ verdict }) => verdict)).toEqual(['pass', 'pass']);
  expect(output).not.toContain('Left behind');
});

test.for(VENDORS)("%s takes none of the reference router's own commands", async (variation) => {
  const { dut } = await routerFixture({ variations: [variation] });
  const connection = await dut.ssh.logIn(dut.config.login!);
  const { authz, pathz, certz } = profileOf('reference');
  const steps = [authz.removal, pathz.removal, certz.management && certz.management.restore].flatMap(
    (list) => list || [],
  );
  const commands = filledIn(steps, { name: 'management', original: 'system_default_profile' }).flatMap((step) =>
    'text' in step ? step.text : [],
  );
  expect(commands).not.toEqual([]);
  for (const command of commands) expect((await connection.exec(command)).exitStatus, command).toBe(1);
});

test('the stand-in of IOS XR refuses a second gRPC server', async () => {
  const { dut } = await routerFixture({ variations: ['stand-in:cisco-iosxr'] });
  const path = '/system/grpc-servers/grpc-server[name=second]/config';
  await expect(dut.gnmi.set({ kind: 'update', path, json: '{"enable":true}' })).rejects.toThrow('one gRPC server');
});

test("SONiC's real gaps each fail their own row, and nothing ends in an error", async () => {
  const workspace = new Workspace();
  const testbed = workspace.testbed({ sonic: { embedded: { faults: ['authz.service.rpcs:sonic'] } } });
  const { code, output } = await workspace.cli('run', testbed, '--allow', 'all', ...GNSI_JOURNEYS);
  expect(code, output).toBe(1);
  const report = workspace.report();
  expect(report.duts[0]!.journeys.filter(hasError).map(({ id }) => id)).toEqual([]);
  expect(failedUndosIn(report)).toEqual([]);
  expect(requirementsWith('fail', report).sort()).toEqual([
    'authz.enforce.real-calls',
    'authz.rotate.concurrent-unavailable',
    'authz.service.rpcs',
    'authz.validate.malformed',
    'authz.validate.no-allow-rules',
    'certz.csr.generate',
    'certz.rotate.blank-profile',
    'certz.rotate.client-key',
    'certz.service.rpcs',
    'certz.trust.pkcs7',
    'certz.version.reuse-rejected',
    'credentialz.ca.login',
    'credentialz.host.imported-key',
    'credentialz.keys.login',
    'credentialz.methods.password-disabled',
    'credentialz.service.rpcs',
    'credentialz.version.reuse-rejected',
    'pathz.enforce.read',
    'pathz.enforce.write',
    'pathz.rotate.concurrent-unavailable',
    'pathz.rotate.rollback',
    'pathz.rotate.subscriptions-dropped',
    'pathz.service.rpcs',
  ]);
  expect(requirementsWith('warn', report).sort()).toEqual([
    'authz.telemetry.counters',
    'authz.validate.empty-members',
    'authz.validate.header-keys',
    'authz.validate.policy-name',
    'authz.validate.unique-names',
    'authz.validate.unknown-member',
    'certz.csr.fields',
    'certz.csr.refused',
    'credentialz.hiba.tool-accepted',
    'credentialz.password.hashed',
    'credentialz.rotate.invalid-keeps-old',
    'pathz.telemetry.sandbox',
  ]);
});
