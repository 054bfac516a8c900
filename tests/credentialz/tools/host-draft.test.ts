import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test, vi } from 'vitest';
import { DEFAULT_OPTIONS, type Consent } from '../../../harness/judging/options.js';
import { SshKeyPair } from '../../../harness/pki/ssh-keys.js';
import { Changes } from '../../../harness/safety/changes.js';
import { Journal } from '../../../harness/safety/journal.js';
import { undoStep } from '../../../harness/safety/steps.js';
import { Superseded } from '../../../harness/support/errors.js';
import { EVERY_RPC } from '../../common/every-rpc.js';
import { contextOf, handleOn, labOn, routerFixture } from '../../support/device.js';
import { passwordChange } from './account-changes.js';
import { byGrantAlone, hibaOn, identify, prepareHiba } from './hiba-site.js';
import { DOMAIN } from './hiba.js';
import { caChange, generateChange, glomeChange, methodsChange, serverKeysChange } from './host-changes.js';
import { Lab } from './lab.js';
import { admits } from './logins.js';

type Fixture = Awaited<ReturnType<typeof routerFixture>>;

/** A run of its own on that router, which has not learnt anything yet. */
function runOn({ entry, accounts }: Fixture, ...allow: Consent[]) {
  const dut = handleOn({
    ...entry,
    ssh: { ...entry.ssh, verifyHostKey: false },
    profile: { ...entry.profile, deadlines: { settle: 0.3 } },
  });
  const changes = new Changes(new Journal());
  const lab = new Lab({ ...contextOf({ dut, changes, accounts }), options: { ...DEFAULT_OPTIONS, allow } });
  return { dut, lab, undo: () => changes.undo(dut) };
}

async function newKey() {
  return { pair: await SshKeyPair.generate('ecdsa-p256'), encoding: 'key file' as const };
}

test('no journey has another way to the host stream', () => {
  const root = join(import.meta.dirname, '..', '..');
  const users = readdirSync(root, { recursive: true, encoding: 'utf8' }).filter(
    (path) =>
      /(?<!\.test|needs)\.ts$/.test(path) &&
      !path.startsWith('support') &&
      /HOST_ROTATION|rotateHostParameters|hostRotate/.test(readFileSync(join(root, path), 'utf8')),
  );
  expect(users).toEqual([join('common', 'every-rpc.ts'), join('credentialz', 'tools', 'host-draft.ts')]);
  // That table only opens the stream, and closes it.
  expect(EVERY_RPC.filter(({ rpc }) => rpc.endsWith('/RotateHostParameters'))).toMatchObject([{ request: undefined }]);
});

test("no stream is opened for the host without consent, or for somebody else's account", async () => {
  const { dut, lab } = runOn(await routerFixture());
  const dial = vi.spyOn(dut, 'dial');
  const changes = [
    caChange(),
    serverKeysChange(),
    generateChange('ed25519'),
    methodsChange([]),
    { forms: [{}] as [object] },
  ];
  for (const change of changes) {
    await expect(lab.host.send(change)).rejects.toThrow('needs --allow ssh-server');
    await expect(lab.host.intrude(change)).rejects.toThrow('needs --allow ssh-server');
  }
  await expect(lab.host.finalizeNothing()).rejects.toThrow('needs --allow ssh-server');
  await expect(lab.offer(passwordChange('admin', ''))).rejects.toThrow('no test account');
  expect(() => lab.intrude(passwordChange('admin', ''))).toThrow('no test account');
  expect(dial).not.toHaveBeenCalled();
});

test('login methods are put back although a finalize is ignored, unless the operator has changed them since', async () => {
  const fixture = await routerFixture();
  const { dut, lab, undo } = runOn(fixture, 'host-keys');
  const before = await dut.ssh.offeredMethods();
  await lab.applyToHost(methodsChange(['publickey']));
  const rotate = dut.rotate.bind(dut);
  vi.spyOn(dut, 'rotate').mockImplementationOnce(async (...request) => {
    const begun = await rotate(...request);
    vi.spyOn(begun.rotation, 'finalize').mockImplementation(() => begun.rotation.abandon().then(() => 'ok'));
    return begun;
  });
  expect(await undo()).toEqual([]);
  expect(await dut.ssh.offeredMethods()).toEqual(before);

  await lab.applyToHost(methodsChange(['publickey']));
  await labOn(fixture).applyToHost(methodsChange(['publickey', 'password']));
  expect(await undo()).toEqual([]);
  expect(await dut.ssh.offeredMethods()).toEqual(['publickey', 'password']);
  // As an earlier release journalled it.
  await expect(undoStep(dut, { do: 'ssh-methods', methods: ['publickey'] })).rejects.toThrow(Superseded);
});

test('a key that stays beside the usual one is left behind, and is the last host change', async () => {
  const fixture = await routerFixture({ faults: ['credentialz.rotate.host-rollback-on-cancel'] });
  const { lab, undo } = runOn(fixture, 'ssh-server');
  await lab.host.send(serverKeysChange({ key: await newKey() }));
  const restsOn = 'credentialz.rotate.host-rollback-on-cancel';
  expect(await lab.host.cancel()).toMatchObject({ restsOn });
  await expect(lab.host.send(glomeChange({ key: 'k', keyVersion: 1, urlPrefix: '' }))).rejects.toMatchObject({
    restsOn,
  });
  expect(await undo()).toMatchObject([{ error: expect.stringContaining('presents ecdsa-sha2-nistp256') as string }]);

  const consented = runOn(fixture, 'host-keys');
  await consented.lab.host.send(serverKeysChange({ key: await newKey() }));
  expect(await consented.lab.host.cancel()).toMatchObject({ restsOn });
  await consented.lab.applyToHost(methodsChange(['publickey']));
  expect(await consented.undo()).toEqual([{ description: 'SSH host keys are replaced by test material' }]);
});

test('a CA that stays is noticed on a device that serves no version', async () => {
  const fixture = await routerFixture({
    faults: ['credentialz.rotate.host-rollback-on-cancel:cas'],
    variations: ['no-credential-telemetry'],
  });
  const { lab, undo } = runOn(fixture, 'ssh-server');
  await lab.host.send(caChange({ key: { ...(await newKey()), encoding: 'base64 word' } }));
  expect(await lab.host.cancel()).toMatchObject({ restsOn: 'credentialz.rotate.host-rollback-on-cancel' });
  expect((await undo()).flatMap(({ error }) => error ?? [])).toEqual([expect.stringContaining('still admitted')]);
});

test.for([false, true])('HIBA ends as it was although it is not rolled back (on before: %s)', async (wasOn) => {
  const fixture = await routerFixture({ faults: ['credentialz.rotate.settings-rollback:tool'] });
  const operator = labOn(fixture);
  const site = await prepareHiba(operator, await operator.newAccount());
  await identify(operator, site, DOMAIN);
  if (wasOn) await operator.applyToHost(hibaOn(site));

  const { dut, lab, undo } = runOn(fixture, 'ssh-server');
  const ca = site.ca.withKey({ ...(await newKey()), encoding: 'base64 word' });
  await lab.host.send(caChange(ca));
  await lab.host.send(hibaOn({ ...site, ca }));
  expect((await lab.host.cancel())?.restsOn).toBe(wasOn ? undefined : 'credentialz.rotate.settings-rollback');
  expect(await undo()).toEqual([]);
  expect(await admits(dut, byGrantAlone(site))).toBe(wasOn);
});

test.for([
  { faults: [], listed: ['SSH host keys are replaced by test material'] },
  { faults: ['credentialz.rotate.finalize-commits:host'], listed: [] },
])('a finalized host key is listed only if it has stayed: $faults', async ({ faults, listed }) => {
  const { lab, undo } = runOn(await routerFixture({ faults }), 'host-keys');
  await lab.applyToHost(serverKeysChange({ key: await newKey() }));
  expect(await undo()).toEqual(listed.map((description) => ({ description })));
});
