import { journey, NotTried, restingOn, type Check, type Requirement, type Skip } from '../../harness/kit/journey.js';
import type { Sighting } from '../common/leaves.js';
import { credentialz } from './requirements.js';
import type { Labelled } from './tools/account-changes.js';
import { requireUnbroken } from './tools/basics.js';
import { accepted, charge } from './tools/blame.js';
import { commitGeneratedKey, generateKey } from './tools/generation.js';
import { hostArtifact } from './tools/hiba.js';
import {
  caChange,
  methodsChange,
  serverKeysChange,
  SSH_SERVER,
  type Artifact,
  type HostChange,
} from './tools/host-changes.js';
import { requireHostChanges } from './tools/host-draft.js';
import { presentation, requireImports } from './tools/host-effects.js';
import { servedText } from './tools/host-keys.js';
import type { Key } from './tools/keys.js';
import { certificateLogin, Lab } from './tools/lab.js';
import { comesToAdmit, expectLogin, expectWithdrawal, fateOf } from './tools/logins.js';
import { methodsNotLive } from './tools/method-lists.js';
import { expectLabels, readLabels, shownLabels } from './tools/telemetry.js';
import { breakTool } from './tools/tool-rollback.js';
import { establishCertificate } from './tools/working-certificates.js';
import { establishWitness } from './tools/working-logins.js';

const { liveBeforeFinalize, hostRollbackOnCancel, settingsRollback } = credentialz.rotate;
const ROWS = [liveBeforeFinalize, hostRollbackOnCancel, settingsRollback];

export default journey(
  'Credentialz-X2',
  {
    title: 'Host rollback',
    needs: ['credentialz', 'ssh'],
    requirements: ROWS,
  },
  async (context) => {
    requireHostChanges(context);
    const lab = new Lab(context);
    // First, because a device may refuse it once an account has a principal list.
    await lab.part([settingsRollback], () => breakTool(lab, ['cancel']), 'the principal tool');
    const parts = {
      'a CA set': cancelCas,
      'an imported host key': cancelImport,
      'a host key with a certificate': cancelCertified,
      'a generated host key': cancelGeneration,
    };
    for (const [subject, part] of Object.entries(parts)) await lab.part(ROWS, () => part(lab, subject), subject);
    await lab.part([settingsRollback], () => cancelMethods(lab), 'the allowed methods');
  },
);

/** After a rollback, the leaves have to be back too. Without one, the user has to know what is left. */
async function afterCancel(
  lab: Lab,
  change: HostChange,
  isRolledBack: boolean,
  labels: readonly Sighting[] | Skip,
): Promise<void> {
  if (isRolledBack) return expectLabels(lab, settingsRollback, labels);
  const failure = restingOn(hostRollbackOnCancel, 'a cancel does not roll back');
  lab.check(settingsRollback).skip(failure);
  lab.host.noteStayed(change, failure);
}

async function cancelCas(lab: Lab, subject: string): Promise<void> {
  const { dut, check, host, hostLimit } = lab;
  const username = await lab.newAccount();
  const { grant, change: earlier } = await establishCertificate(lab, username);
  const control = hostLimit ? (await establishWitness(lab, username)).login : grant.login;
  const labels = hostLimit ? await readLabels(dut, earlier.leaf) : await shownLabels(dut, earlier);
  const next = await lab.newAuthority();
  const [change, login] = [caChange(next), certificateLogin(next, username, grant.principal)];

  await accepted(credentialz.ca.replace, 'a CA in place of another', host.send(change));
  const isLive = await comesToAdmit(dut, login);
  await host.cancel();
  // It is the waiting for finalize that is at fault only if a second CA works after one.
  if (!isLive) await establishCertificate(lab, await lab.newAccount());
  check(liveBeforeFinalize, subject).holds(isLive, 'admitted', fateOf(isLive));

  const rollback = (what: string): Check => check(hostRollbackOnCancel, what);
  if (!isLive)
    return charge(
      check,
      [hostRollbackOnCancel, settingsRollback],
      restingOn(liveBeforeFinalize, 'a CA set works only after finalize'),
      subject,
    );
  if (hostLimit) rollback('the earlier CA').skip(hostLimit);
  const isRolledBack =
    (hostLimit !== undefined || (await expectLogin(dut, rollback('the earlier CA'), grant.login))) &&
    (await expectWithdrawal(dut, rollback('the new CA'), login, control));
  await afterCancel(lab, change, isRolledBack, labels);
}

function cancelImport(lab: Lab, subject: string): Promise<void> {
  return cancelArtifact(lab, subject, credentialz.host.importedKey, (key) => ({ key }));
}

async function cancelCertified(lab: Lab, subject: string): Promise<void> {
  const ca = await lab.newHostAuthority();
  await cancelArtifact(lab, subject, credentialz.host.certificate, (key) => hostArtifact(lab, ca, key));
}

/** `row` obliges the device to accept it. */
async function cancelArtifact(
  lab: Lab,
  subject: string,
  row: Requirement,
  artifactOf: (key: Key) => Artifact,
): Promise<void> {
  requireUnbroken(lab.dut, 'imported key');
  const key = await lab.newKey('host');
  const change = serverKeysChange(artifactOf(key));
  const stage = async (): Promise<Staged> => {
    await accepted(row, subject, lab.host.send(change));
    return { change, key: key.pair.blob };
  };
  await cancelHostKeys(lab, subject, stage, () => requireImports(lab));
}

function cancelGeneration(lab: Lab, subject: string): Promise<void> {
  requireUnbroken(lab.dut, 'generated key');
  return cancelHostKeys(
    lab,
    subject,
    () => generateKey(lab),
    () => commitGeneratedKey(lab),
  );
}

interface Staged {
  change: HostChange & Labelled;
  key: Buffer;
}

/** `requireEffect` shows that such a key is presented after a finalize, or throws the row that says so. */
async function cancelHostKeys(
  lab: Lab,
  subject: string,
  stage: () => Promise<Staged>,
  requireEffect: () => Promise<unknown>,
): Promise<void> {
  const { dut, check, host, hostLimit } = lab;
  const served = (): Promise<string> => servedText(dut);
  const before = await served();
  const leaves = await Promise.all(
    ['key', 'certificate'].map((name) => readLabels(dut, `${SSH_SERVER}/active-host-${name}`)),
  );

  const { change, key } = await stage();
  const { expected, look } = presentation(dut, liveBeforeFinalize, subject, key);
  const during = await look();
  await host.cancel();
  const after = await dut.ssh.retry(served, (keys) => keys === before);
  if (during !== expected && !hostLimit) await requireEffect();
  check(liveBeforeFinalize, subject).holds(during === expected, expected, during);
  const isRolledBack = check(hostRollbackOnCancel, subject).holds(after === before, before, after);
  const labels = leaves.flat().filter(({ asked }) => asked.startsWith(change.leaf));
  if (during === expected) await afterCancel(lab, change, isRolledBack, labels);
}

async function cancelMethods(lab: Lab): Promise<void> {
  const { dut, check, host } = lab;
  const { passwordDisabled } = credentialz.methods;
  const offered = async (): Promise<string> => (await dut.ssh.greeting()).methods.join(', ');
  const before = await offered();
  const [first = '', ...others] = before.split(', ');
  // No method is turned on that the operator has turned off.
  if (others.length === 0) throw new NotTried('the SSH server offers only one login method. Allow another for the run');
  const methods = [others.includes('publickey') ? 'publickey' : first];
  await accepted(passwordDisabled, 'a list of methods', host.send(methodsChange(methods)));
  const during = await dut.ssh.retry(offered, (now) => now !== before);
  const failure = await host.cancel();
  if (failure) throw failure;
  if (during === before) throw await methodsNotLive(lab, methods);
  check(liveBeforeFinalize, 'the allowed methods').holds(true, `other methods than ${before}`, during);
  check(settingsRollback, 'the allowed methods').equal(await dut.ssh.retry(offered, (now) => now === before), before);
}
