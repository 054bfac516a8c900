// A device with one gRPC server, which must never be left with a test certificate.
import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, test, vi } from 'vitest';
import { stringify } from 'yaml';
import { OPENCONFIG_BINDING } from '../../harness/platforms/recipes.js';
import { managementCertificate } from '../../harness/safety/management-tls-step.js';
import { listProfiles } from '../certz/tools/ssl-profile.js';
import { handleOn, routerFixture } from '../support/device.js';
import { checksIn, PATIENCE, requirementsWith, Workspace } from '../support/workspace.js';

const CONSENT = ['--allow', 'management-tls'];

async function oneServer(faults: string[] = [], management?: object) {
  const { entry } = await routerFixture({ faults, variations: ['one-grpc-server'] });
  const certz = management && { management: { bind: OPENCONFIG_BINDING, ...management } };
  const dut = { ...entry, profile: { ...entry.profile, certz } };
  /** With the testbed's own TLS settings, on a new connection. */
  async function state() {
    const handle = handleOn(entry);
    return [await managementCertificate(handle), await listProfiles(handle)];
  }
  return { dut, state, before: await state() };
}

test('certz is judged there with consent, also where rollback is broken, and the server is left as it was', async () => {
  const workspace = new Workspace();
  const { dut, state, before } = await oneServer(['certz.rotate.rollback-on-cancel']);
  const run = (...flags: string[]) =>
    workspace.cli('run', workspace.testbed({ dut }), '--journey', 'Certz-X6', ...flags);

  expect((await run()).output).toContain('using the management server needs --allow management-tls');
  expect(requirementsWith('fail', workspace.report())).toEqual([]);

  expect((await run(...CONSENT)).code).toBe(1);
  expect(requirementsWith('fail', workspace.report())).toEqual(['certz.rotate.rollback-on-cancel']);
  expect(requirementsWith('pass', workspace.report())).toContain('certz.rotate.rollback-on-disconnect');
  expect(await state()).toEqual(before);
});

test.for([
  ['is refused', 'no such command'],
  ['has no effect', 'show version'],
])('where the way back %s, nothing is judged there and nothing is left', async ([, text]) => {
  const workspace = new Workspace();
  const { dut, state, before } = await oneServer([], { restore: [{ do: 'ssh-exec', text }] });
  const { output } = await workspace.cli('run', workspace.testbed({ dut }), '--journey', 'Certz-?.2', ...CONSENT);
  expect(output).toContain('the management server is not used, since the way back does not work');
  expect(new Set(checksIn(workspace.report()).map(({ verdict }) => verdict))).toEqual(new Set(['skip']));
  expect(output).not.toContain('Left behind');
  expect(await state()).toEqual(before);
});

test('after SIGKILL, restore gets back into a server that admits only clients of a test CA', async () => {
  const workspace = new Workspace();
  const { dut, state, before } = await oneServer();
  const stall = `import { writeFileSync } from 'node:fs';
import { loadBundle } from '${pathToFileURL(resolve('dist/load.js')).href}';
const [rotation] = await loadBundle(${JSON.stringify(resolve('dist/suite.cjs'))}).catalog().selectJourneys(['Certz-3.1']);
function holdStill() {
  writeFileSync('bound', '');
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0);
}
export default { ...rotation, id: 'Stall', steps(context) {
  // Only the built-in journeys can declare such changes, and none of them holds still.
  context.changes.admit = () => {};
  return rotation.steps({ ...context, check: holdStill });
} };`;
  const testbed = workspace.write(
    'lab.yaml',
    stringify({ version: 1, journeyFiles: [workspace.write('stall.mjs', stall)], duts: { dut } }),
  );
  const run = workspace.start('run', testbed, '--journey', 'Stall', ...CONSENT);
  await vi.waitUntil(() => existsSync(workspace.path('bound')) || run.child.exitCode !== null, PATIENCE);
  run.child.kill('SIGKILL');
  await run.ended;
  await expect(state()).rejects.toThrow('gRPC to');

  const { code, output } = await workspace.cli('restore', testbed);
  expect(output).toContain('undone: test certificates on the management server');
  expect(code).toBe(0);
  expect(await state()).toEqual(before);
});
