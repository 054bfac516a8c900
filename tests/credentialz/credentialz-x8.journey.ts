import { reboot } from '../../harness/dut/reboot.js';
import { journey } from '../../harness/journey/journey.js';
import { Unmet } from '../../harness/journey/unmet.js';
import { NotTried, Skip } from '../../harness/support/errors.js';
import type { Labelled } from './account-changes.js';
import { accepted, charge } from './blame.js';
import type { Witness } from './grants.js';
import { methodsChange } from './host-changes.js';
import { certifyHost, importHostKey, type HostEffect } from './host-effects.js';
import { Lab } from './lab.js';
import { comesToAdmit } from './logins.js';
import { credentialz } from './requirements.js';
import { expectLabels, shownLabels } from './telemetry.js';
import { establishCertificate } from './working-certificates.js';
import { commitAndTry } from './working-logins.js';

const { metadata, credentials } = credentialz.persist;
const ROWS = [metadata, credentials];
const METHODS = 'the allowed methods';

/** Something that was committed, and how to see whether it is in force. */
interface Committed {
  name: string;
  change?: Labelled;
  /** A skip if it was not in force before the reboot. */
  isInForce: (() => Promise<boolean>) | Skip;
}

export default journey(
  'Credentialz-X8',
  {
    title: 'Persistence across reboot',
    needs: ['credentialz', 'ssh'],
    allow: ['reboot'],
    requirements: ROWS,
  },
  async (context) => {
    const { dut, check } = context;
    const lab = new Lab(context);
    let account: Promise<string> | undefined;
    const username = (): Promise<string> => (account ??= lab.newAccount());
    const parts: Record<string, () => Promise<Committed[]>> = {
      'the password': async () => commitWitness(lab, 'password', await username()),
      'the key list': async () => commitWitness(lab, 'key list', await username()),
    };
    if (lab.hostLimit) charge(check, ROWS, lab.hostLimit, 'principals and host settings');
    else {
      parts['principals and CAs'] = async () => commitCertificates(lab, await username());
      parts['the host key'] = async () => [presented('the host key', await importHostKey(lab))];
      parts['the host certificate'] = async () => [presented('the host certificate', await certifyHost(lab))];
    }
    const committed: Committed[] = [];
    for (const [subject, part] of Object.entries(parts))
      committed.push(...((await lab.part(ROWS, part, subject)) ?? []));
    if (!lab.hostLimit) committed.push(...((await lab.part([credentials], () => commitMethods(lab), METHODS)) ?? []));
    if (committed.length === 0) return;

    const before = [];
    for (const item of committed)
      before.push({ ...item, labels: item.change && (await shownLabels(dut, item.change)) });
    await reboot(context);
    await dut.ssh.awaitServer();

    for (const { name, labels, isInForce } of before) {
      if (labels) await expectLabels(lab, metadata, labels);
      if (isInForce instanceof Skip) check(credentials, name).skip(isInForce);
      else check(credentials, name).equal((await isInForce()) ? 'in force' : 'lost', 'in force');
    }
  },
);

async function commitWitness(lab: Lab, kind: Witness, username: string): Promise<Committed[]> {
  const { grant, failure } = await commitAndTry(lab, kind, username);
  // Labels that a change without effect has failed to set have the same cause.
  if (failure instanceof Unmet && (await shownLabels(lab.dut, grant)) instanceof Skip) throw failure;
  return [{ name: `the ${kind}`, change: grant, isInForce: failure ?? (() => comesToAdmit(lab.dut, grant.login)) }];
}

async function commitCertificates(lab: Lab, username: string): Promise<Committed[]> {
  const { grant, change } = await establishCertificate(lab, username);
  const isInForce = (): Promise<boolean> => comesToAdmit(lab.dut, grant.login);
  return [
    { name: 'the principal list', change: grant, isInForce },
    { name: 'the CA set', change, isInForce },
  ];
}

function presented(name: string, { change, effect }: { change: Labelled; effect: HostEffect }): Committed {
  return { name, change, isInForce: async () => (await effect.look()) === effect.expected };
}

/** One of the two password methods can go without locking anyone out. */
async function commitMethods(lab: Lab): Promise<Committed[]> {
  const { dut } = lab;
  const { methods } = await dut.ssh.greeting();
  if (!methods.includes('password') || !methods.includes('keyboard-interactive')) return [];
  const change = methodsChange(methods.filter((method) => method !== 'keyboard-interactive'));
  await accepted(credentialz.methods.passwordDisabled, 'a list of methods', lab.applyToHost(change));
  const isInForce = (): Promise<boolean> =>
    dut.ssh.retry(async () => !(await dut.ssh.greeting()).methods.includes('keyboard-interactive'), Boolean);
  if (!(await isInForce())) throw new NotTried('keyboard-interactive was still offered before the reboot');
  return [{ name: METHODS, isInForce }];
}
