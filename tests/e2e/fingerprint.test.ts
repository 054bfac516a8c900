import { expect, onTestFinished, test, vi } from 'vitest';
import { requireAdmission } from '../../harness/dut/admission.js';
import { deviceOf } from '../../harness/dut/device.js';
import { Dut } from '../../harness/dut/dut.js';
import { POLICY_SERVICES } from '../../harness/dut/policies.js';
import { testText } from '../../harness/dut/test-names.js';
import { startRouter } from '../../harness/embedded/router-process.js';
import { Watch } from '../../harness/fingerprint/watch.js';
import { Accounts } from '../../harness/operations/accounts.js';
import { Changes } from '../../harness/safety/changes.js';
import { Journal } from '../../harness/safety/journal.js';
import { Ledger } from '../../harness/safety/ledger.js';
import { configOf } from '../../harness/testbed/dut-config.js';
import type { DutEntry } from '../../harness/testbed/schema.js';
import { descriptionPath, preserveLeaf } from '../common/interfaces.js';
import { contextOf, listen } from '../support/device.js';
import { PATIENCE, Workspace } from '../support/workspace.js';

const user = (name: string) => `/system/aaa/authentication/users/user[username=${name}]`;

async function watched({ settle = 0.1, adapt = (entry: DutEntry) => entry } = {}) {
  const router = await startRouter();
  onTestFinished(() => router.stop());
  const config = configOf(adapt(router.dut));
  config.profile = { ...config.profile, deadlines: { ...config.profile.deadlines, settle } };
  const device = { ...deviceOf(config), identity: {}, lostBecause: undefined as string | undefined };
  const dut = new Dut(device);
  onTestFinished(() => dut.close());
  await requireAdmission(dut);
  const changes = new Changes(new Journal());
  const set = (path: string, value: unknown) => dut.gnmi.set({ kind: 'update', path, json: JSON.stringify(value) });
  const context = contextOf({ dut, changes, accounts: new Accounts(dut, changes) });
  return { ...context, context, router, device, set, watch: await Watch.begin(device) };
}

test("each difference is shown once, as the run's or a stranger's, and without a policy's content", async () => {
  const { dut, context, accounts, set, watch } = await watched();
  const forgotten = await accounts.createBare();
  await preserveLeaf(context, descriptionPath('eth0'));
  await set(descriptionPath('eth0'), testText('x'));
  await set(`${user('alice')}/config`, { username: 'alice', role: 'operator' });
  const content = JSON.stringify({ name: 'confidential', allow_rules: [{ name: 'all' }] });
  await (await POLICY_SERVICES.authz.stage(dut, { version: 'v7', createdOn: '1', content })).finalize();

  const fingerprint = await watch.end([]);
  expect(fingerprint).toMatchObject({ outcome: 'changed', notCompared: [] });
  expect(fingerprint.differences.map(({ what, cause }) => `${cause}: ${what}`).sort()).toEqual([
    `leftover: ${descriptionPath('eth0')}`,
    `leftover: account ${forgotten}`,
    'unexplained: AAA, authorization/grpc-authz-policy-version',
    'unexplained: account alice',
    'unexplained: authz policy',
  ]);
  expect(JSON.stringify(fingerprint)).toContain('role operator');
  expect(JSON.stringify(fingerprint)).not.toContain('confidential');
});

test('a difference that vanishes within the deadline is none', async () => {
  const { dut, changes, accounts, watch } = await watched({ settle: 5 });
  await accounts.createBare();
  const listings = async () =>
    dut.gnmi.leaf(
      '/system/grpc-servers/grpc-server[name=management]/authz-policy-counters/rpcs/rpc[name=/gnsi.certz.v1.Certz/GetProfileList]/state/access-accepts',
    );
  const earlier = (await listings()).value;
  const ending = watch.end([]);
  // The profiles are listed after the accounts have been read.
  await vi.waitUntil(async () => (await listings()).value !== earlier, PATIENCE);
  expect(await changes.undo(dut)).toEqual([]);
  expect(await ending).toMatchObject({ outcome: 'left-as-found', differences: [], notCompared: [] });
});

test('a dead SSH port is tried only at the start, and named as not compared', async () => {
  const { port, sockets } = await listen((socket) => socket.destroy());
  const { watch } = await watched({ adapt: (entry) => ({ ...entry, ssh: { ...entry.ssh, port } }) });
  const atTheStart = sockets.length;
  expect(atTheStart).toBeGreaterThan(0);
  expect(await watch.end([])).toMatchObject({
    outcome: 'left-as-found',
    notCompared: [{ what: 'SSH host keys and login methods' }],
  });
  expect(sockets).toHaveLength(atTheStart);
});

test('what cannot be read back never counts as left as found', async () => {
  const { router, device, watch } = await watched();
  Ledger.of(device).recipes.set('profile.accounts.admin', false);
  expect(await watch.end([])).toMatchObject({
    outcome: 'unknown',
    notCompared: [{ what: 'what profile.accounts.admin makes' }],
  });

  Ledger.of(device).recipes.clear();
  await router.stop();
  expect(await watch.end([])).toMatchObject({ outcome: 'unknown', compared: [], differences: [] });
  device.lostBecause = 'it was lost';
  expect(new Set((await watch.end([])).notCompared.map(({ reason }) => reason))).toEqual(
    new Set(['after the run, it was lost']),
  );
});

test('a run that is interrupted says how it left the device, and a merge keeps that', async () => {
  const workspace = new Workspace();
  const running = workspace.start('run', '--allow', 'none', '--journey', 'ACCTZ-*');
  await vi.waitUntil(() => running.outputSoFar().includes(' 1/'), PATIENCE);
  running.child.kill('SIGINT');
  expect((await running.ended).output).toMatch(/device: left as found\n.*interrupted/);
  expect((await workspace.cli('merge', 'reports', '--out', 'merged')).output).toContain('device: left as found');
});
