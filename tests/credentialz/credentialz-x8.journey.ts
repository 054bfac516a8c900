import { reboot } from '../../harness/dut/reboot.js';
import { journey } from '../../harness/journey/journey.js';
import type { Labelled } from './account-changes.js';
import { keyGrant, passwordGrant, principalGrant, type Grant } from './grants.js';
import { caChange, methodsChange, serverKeysChange } from './host-changes.js';
import { Lab } from './lab.js';
import { comesToAdmit } from './logins.js';
import { credentialz } from './requirements.js';
import { expectLabels, shownLabels } from './telemetry.js';

const { metadata, credentials } = credentialz.persist;

/** Something that was committed, and how to see whether it is in force. */
interface Committed {
  name: string;
  change?: Labelled;
  isInForce: () => Promise<boolean>;
}

export default journey(
  'Credentialz-X8',
  {
    title: 'Persistence across reboot',
    needs: ['credentialz', 'ssh'],
    allow: ['reboot'],
    requirements: [metadata, credentials],
  },
  async (context) => {
    const { dut, accounts, check } = context;
    const lab = new Lab(context);
    const username = await accounts.createBare();
    const committed = [
      await commitGrant(lab, passwordGrant(lab, username)),
      await commitGrant(lab, await keyGrant(lab, username)),
    ];
    if (lab.hostLimit)
      for (const row of [metadata, credentials]) check(row, 'principals and host settings').skip(lab.hostLimit);
    else committed.push(...(await commitHostSettings(lab, username)));

    const before = [];
    for (const item of committed) {
      before.push({
        ...item,
        wasInForce: await item.isInForce(),
        labels: item.change && (await shownLabels(dut, item.change)),
      });
    }
    await reboot(context);
    await dut.ssh.awaitServer();

    for (const { name, wasInForce, labels, isInForce } of before) {
      if (labels) await expectLabels(lab, metadata, labels);
      if (!wasInForce) check(credentials, name).skip('it was not in force before the reboot');
      else check(credentials, name).equal((await isInForce()) ? 'in force' : 'lost', 'in force');
    }
  },
);

async function commitGrant(lab: Lab, change: Grant): Promise<Committed> {
  await lab.commit(change);
  return { name: `the ${change.kind}`, change, isInForce: () => comesToAdmit(lab.dut, change.login) };
}

async function commitHostSettings(lab: Lab, username: string): Promise<Committed[]> {
  const { dut } = lab;
  const [ca, key] = [await lab.newAuthority(), await lab.newKey('host')];
  const principals = await commitGrant(lab, principalGrant(ca, username));
  const certificate = ca.certify('host', key.pair.blob, dut.config.ssh.host);
  const [cas, hostKey, hostCertificate] = [caChange(ca), serverKeysChange({ key }), serverKeysChange({ certificate })];
  for (const change of [cas, hostKey, hostCertificate]) await lab.applyToHost(change);
  const isPresented = (blob: Buffer) => async (): Promise<boolean> =>
    (await dut.ssh.awaitPresented(blob))?.equals(blob) ?? false;
  const committed: Committed[] = [
    principals,
    { ...principals, name: 'the CA set', change: cas },
    { name: 'the host key', change: hostKey, isInForce: isPresented(key.pair.blob) },
    { name: 'the host certificate', change: hostCertificate, isInForce: isPresented(certificate) },
  ];

  // One of the two password methods can go without locking anyone out.
  const { methods } = await dut.ssh.greeting();
  if (!methods.includes('password') || !methods.includes('keyboard-interactive')) return committed;
  await lab.applyToHost(methodsChange(methods.filter((method) => method !== 'keyboard-interactive')));
  const isWithdrawn = async (): Promise<boolean> =>
    !(await dut.ssh.greeting()).methods.includes('keyboard-interactive');
  return [...committed, { name: 'the allowed methods', isInForce: () => dut.ssh.retry(isWithdrawn, Boolean) }];
}
