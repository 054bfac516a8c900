import { existsSync, readdirSync } from 'node:fs';
import { connect } from 'node:net';
import { expect, test, vi } from 'vitest';
import type { Dut } from '../../harness/dut/dut.js';
import { TEST_NAMES, testText } from '../../harness/dut/test-names.js';
import { findMarks } from '../../harness/leftovers/leftovers.js';
import { Stay } from '../../harness/leftovers/stay.js';
import { Accounts } from '../../harness/operations/accounts.js';
import { Changes } from '../../harness/safety/changes.js';
import { Journal } from '../../harness/safety/journal.js';
import type { DutEntry } from '../../harness/testbed/schema.js';
import { GetRequest_DataType } from '../../proto/gen/gnmi/gnmi_pb.js';
import { Certz } from '../../proto/gen/gnsi/certz_pb.js';
import { Site } from '../certz/tools/site.js';
import { listProfiles } from '../certz/tools/ssl-profile.js';
import { descriptionPath } from '../common/interfaces.js';
import { Keychain } from '../keychain/tools/keychain.js';
import { format } from '../keystore/tools/material.js';
import { Shelf } from '../keystore/tools/store.js';
import { PathzFrame } from '../pathz/tools/frame.js';
import { contextOf, handleOn, listen, routerFixture } from '../support/device.js';
import { PATIENCE, Workspace } from '../support/workspace.js';

const FOREIGN_MARK = 'gnsirun00000012345678';
const TERMS = { over: { grpc: true, netconf: false }, despiteLeftovers: false };

/** The same device under another address, which no lock of this machine covers. */
async function fromElsewhere(entry: DutEntry) {
  const { port } = await listen((socket) => {
    const device = connect(entry.grpc!.port!, entry.host).on('error', () => socket.destroy());
    socket.pipe(device).pipe(socket);
  });
  return { ...entry, addressTranslation: true, grpc: { ...entry.grpc, port } };
}

/** A run that stays inside a journey, with an account of its own on the device. */
async function lingeringRun(entry: DutEntry, dut: Dut) {
  const workspace = new Workspace();
  const testbed = workspace.testbed({ lab: { ...entry, profile: { deadlines: { idleRotation: 600 } } } });
  const run = workspace.start('run', testbed, '--journey', 'credentialz-x14', '--slow');
  await vi.waitUntil(async () => TEST_NAMES.account.occursIn(await users(dut)), PATIENCE);
  const kill = () => (run.child.kill('SIGKILL'), run.ended);
  return { workspace, kill };
}

async function users(dut: Dut) {
  return JSON.stringify(await dut.gnmi.get('/system/aaa/authentication/users'));
}

test('a second runner stops at the mark of the first, and cleans up without a journal once that is lost', async () => {
  const { entry, dut } = await routerFixture();
  const before = [await users(dut), await listProfiles(dut)];
  const first = await lingeringRun(entry, dut);
  const second = new Workspace();
  const testbed = second.testbed({ lab: await fromElsewhere(entry) });

  const [[account], profiles] = [TEST_NAMES.account.allIn(await users(dut)), await listProfiles(dut)];
  for (const args of [
    ['run', '--despite-leftovers'],
    ['restore', '--force'],
  ] as const) {
    const { code, output } = await second.cli(args[0], testbed, args[1]);
    expect([code, output]).toEqual([3, expect.stringContaining('is using the device')]);
  }
  expect([await users(dut), await listProfiles(dut)]).toEqual([expect.stringContaining(account!), profiles]);

  await first.kill();
  const refused = await second.cli('run', testbed, '--journey', 'acctz-4.1');
  expect([refused.code, refused.output]).toEqual([
    3,
    expect.stringMatching(/test material of another run: account gnsi/),
  ]);
  const restored = await second.cli('restore', testbed);
  expect([restored.code, restored.output]).toEqual([
    0,
    expect.stringMatching(/undone: account gnsi.*undone: SSL profile gnsirun/s),
  ]);
  expect([await users(dut), await listProfiles(dut)]).toEqual(before);
});

test('restore finds the journal under another name of the host', async () => {
  const { entry, dut } = await routerFixture();
  const { workspace, kill } = await lingeringRun(entry, dut);
  await kill();
  // As a kill in the middle of a write leaves it.
  workspace.write(`state/${workspace.journals()[0]!}.4242.tmp`, '{');
  const renamed = workspace.testbed({ lab: { ...entry, host: 'localhost' } }, 'renamed.yaml');
  expect((await workspace.cli('restore', renamed, '--discard')).output).toContain(
    'forgotten, not undone: account gnsi',
  );
  expect(readdirSync(workspace.path('state'))).toEqual([]);
});

test("doctor lists each kind of a lost run's material, and restore removes it once told that the run is over", async () => {
  const fixture = await routerFixture();
  const { entry, dut, accounts } = fixture;
  const context = contextOf(fixture);
  const config = async () => [
    await dut.gnmi.fetch('/', { type: GetRequest_DataType.CONFIG }).then(({ tree }) => tree),
    await listProfiles(dut),
  ];
  // Names that are nearly those of test material.
  for (const sslProfileId of ['gnsi-lab', 'gnsi-0123456789ab'])
    await dut.call(Certz.method.addProfile, { sslProfileId });
  await dut.gnmi.set({ kind: 'update', path: descriptionPath('eth0'), json: '"gnsi-conformance lab uplink"' });
  await dut.gnmi.set({ kind: 'delete', path: descriptionPath('eth1') });
  const before = await config();

  await dut.call(Certz.method.addProfile, { sslProfileId: FOREIGN_MARK });
  await accounts.create('restricted');
  await Site.open(context);
  await Keychain.establish(context);
  const key = await (await Shelf.open(context, 'symmetricKeys')).newEntry();
  await key.establish({ 'cleartext-symmetric-key': Buffer.alloc(32, 1), 'key-format': format('octet-string-key') });
  await dut.gnmi.set({ kind: 'update', path: descriptionPath('eth1'), json: JSON.stringify(testText('lost')) });

  const workspace = new Workspace();
  const testbed = workspace.testbed({ lab: entry });
  const doctor = await workspace.cli('doctor', testbed);
  for (const item of [
    FOREIGN_MARK,
    'account gnsi',
    'SSL profile gnsi-',
    'gRPC server spare-1',
    'keychain gnsi-',
    key.name,
    'name=eth1',
  ])
    expect(doctor.output).toContain(item);
  expect(doctor.code).toBe(3);

  const unsure = await workspace.cli('restore', testbed);
  expect([unsure.code, unsure.output]).toEqual([3, expect.stringContaining('--force')]);
  const { code, output } = await workspace.cli('restore', testbed, '--force');
  expect([code, output]).toEqual([0, expect.stringContaining(`undone: symmetric-key ${key.name}`)]);
  expect(await config()).toEqual(before);
  expect(existsSync(workspace.path('state'))).toBe(false);
});

test('of two runs that start at the same moment, at most one goes on', async () => {
  const { entry, dut } = await routerFixture();
  const runs = await Promise.all(
    [handleOn(entry), handleOn(entry)].map(async (own) => ({ own, stay: await Stay.check(own, new Journal(), TERMS) })),
  );
  const begun = await Promise.all(
    runs.map(({ own, stay }) =>
      stay.begin(own).then(
        () => true,
        async () => (await stay.end(own), false),
      ),
    ),
  );
  expect(begun.filter(Boolean)).toHaveLength(1);
  expect(await findMarks(dut)).toHaveLength(1);
  for (const { stay } of runs) stay.close();
});

test('a device that takes no SSL profile is marked by an account', async () => {
  const { entry } = await routerFixture();
  const dut = handleOn({ ...entry, profile: { lacks: ['certz'] } });
  const stay = await Stay.check(dut, new Journal(), TERMS);
  await stay.begin(dut);
  await expect(Stay.check(handleOn(entry), new Journal(), TERMS)).rejects.toThrow('is using the device');
  expect(await users(dut)).toContain('gnsirun');

  // A mark that a killed run has left holds up nobody on the same machine.
  stay.close();
  await Stay.check(handleOn(entry), new Journal(), TERMS);
  expect(await users(dut)).not.toContain('gnsirun');
});

test('restore reads its undos back although a test policy has hidden gNMI from it at first', async () => {
  const { entry, dut } = await routerFixture();
  const workspace = new Workspace();
  const changes = new Changes(new Journal(workspace.path(`state/${entry.host}_${entry.grpc!.port}.journal.json`)));
  const accounts = new Accounts(dut, changes);
  const username = await accounts.createBare();
  const frame = await PathzFrame.open(contextOf({ dut, changes, accounts }));
  await frame.establish(frame.policyOf({ rules: [] }, undefined, true));
  await expect(users(dut)).rejects.toThrow('PERMISSION_DENIED');

  const { code, output } = await workspace.cli('restore', workspace.testbed({ lab: entry }));
  expect([code, output]).toEqual([0, expect.stringContaining(`undone: account ${username}`)]);
});
