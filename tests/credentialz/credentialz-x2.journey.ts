import { orRefusal } from '../../harness/clients/grpc/errors.js';
import type { SshCredential } from '../../harness/clients/ssh/handshake.js';
import type { Check } from '../../harness/journey/checks.js';
import { journey } from '../../harness/journey/journey.js';
import { principalsChange, type Labelled } from './account-changes.js';
import { kindToGenerate, NO_GENERATION } from './generation.js';
import { keyGrant } from './grants.js';
import { hostArtifact } from './hiba.js';
import {
  caChange,
  generateChange,
  hibaChange,
  methodsChange,
  serverKeysChange,
  type HostChange,
} from './host-changes.js';
import { describeKey, expectPresented, servedKeys } from './host-keys.js';
import { certificateLogin, Lab } from './lab.js';
import { admits, comesToAdmit, expectLogin, expectWithdrawal } from './logins.js';
import { credentialz } from './requirements.js';
import { expectLabels, readLabels, shownLabels } from './telemetry.js';

const { liveBeforeFinalize, hostRollbackOnCancel, settingsRollback } = credentialz.rotate;

export default journey(
  'Credentialz-X2',
  {
    title: 'Host rollback',
    needs: ['credentialz', 'ssh'],
    requirements: [liveBeforeFinalize, hostRollbackOnCancel, settingsRollback],
  },
  async (context) => {
    const lab = new Lab(context);
    const parts = {
      // First, because a device may refuse it once an account has a principal list.
      'the tool': cancelTool,
      'the CA set': cancelCas,
      'imported keys': cancelImport,
      'generated keys': cancelGeneration,
      'the methods': cancelMethods,
    };
    for (const [subject, part] of Object.entries(parts)) {
      // Whether each request has to be accepted is for other journeys to judge.
      const rejection = await orRefusal(part(lab));
      if (rejection?.isAboutAccess) throw rejection;
      if (rejection)
        for (const row of [liveBeforeFinalize, hostRollbackOnCancel, settingsRollback])
          context.check(row, subject).skip(rejection.message);
      await lab.host.cancel();
    }
  },
);

/** After a rollback, the leaves have to be back too. Without one, the user has to know what is left. */
async function afterCancel(
  lab: Lab,
  change: HostChange,
  isRolledBack: boolean,
  labels: ReadonlyMap<string, string | undefined>,
): Promise<void> {
  if (isRolledBack) await expectLabels(lab, settingsRollback, labels);
  else if (change.lasting) lab.context.changes.anticipate(change.lasting);
}

async function cancelCas(lab: Lab): Promise<void> {
  const { dut, check, host, hostLimit } = lab;
  const username = await lab.accounts.createBare();
  const [old, next] = [await lab.newAuthority(), await lab.newAuthority()];
  const [oldLogin, nextLogin] = [old, next].map((ca) => certificateLogin(ca, username, username)) as [
    SshCredential,
    SshCredential,
  ];
  const control = await keyGrant(lab, username);
  await lab.commit(control, principalsChange({ [username]: [username] }));
  const earlier = caChange(old);
  if (!hostLimit) await lab.applyToHost(earlier);
  const hadOld = !hostLimit && (await comesToAdmit(dut, oldLogin));
  const labels = hostLimit ? await readLabels(dut, earlier.leaf) : await shownLabels(dut, earlier);

  const change = caChange(next);
  await host.send(change);
  const wasLive = await expectLogin(dut, check(liveBeforeFinalize, 'a CA set'), nextLogin);
  await host.cancel();

  const rollback = (what: string): Check => check(hostRollbackOnCancel, what);
  if (hadOld) await expectLogin(dut, rollback('the earlier CA'), oldLogin);
  else rollback('the earlier CA').skip(hostLimit ?? 'it did not work beforehand');
  if (!wasLive) return rollback('the new CA').skip('it never worked');
  await afterCancel(lab, change, await expectWithdrawal(dut, rollback('the new CA'), nextLogin, control.login), labels);
}

async function cancelImport(lab: Lab): Promise<void> {
  const key = await lab.newKey('host');
  await cancelHostKeys(lab, 'an imported host key', serverKeysChange({ key }));
  const certified = await lab.newKey('host');
  await cancelHostKeys(
    lab,
    'a host key with a certificate',
    serverKeysChange(hostArtifact(lab, await lab.newHostAuthority(), certified)),
  );
}

async function cancelGeneration(lab: Lab): Promise<void> {
  const kind = await kindToGenerate(lab.dut);
  if (kind) await cancelHostKeys(lab, 'a generated host key', generateChange(kind));
  else lab.check(hostRollbackOnCancel, 'a generated host key').skip(NO_GENERATION);
}

async function cancelHostKeys(lab: Lab, subject: string, change: HostChange & Labelled): Promise<void> {
  const { dut, check, host } = lab;
  const served = async (): Promise<string> => (await servedKeys(dut)).map(describeKey).join(', ');
  const [before, labels] = [await served(), await readLabels(dut, change.leaf)];

  const [generated] = await host.send(change);
  const key = generated ?? change.presents?.[0];
  if (key) await expectPresented(dut, check(liveBeforeFinalize, subject), key);
  await host.cancel();

  const after = await dut.ssh.retry(served, (keys) => keys === before);
  await afterCancel(lab, change, check(hostRollbackOnCancel, subject).holds(after === before, before, after), labels);
}

async function cancelMethods({ dut, check, host }: Lab): Promise<void> {
  const rollback = check(settingsRollback, 'the allowed methods');
  const offered = async (): Promise<string> => (await dut.ssh.greeting()).methods.join(', ');
  const before = await offered();
  await host.send(methodsChange(['publickey']));
  const during = await dut.ssh.retry(offered, (methods) => methods !== before);
  await host.cancel();
  if (during === before) return rollback.skip('the methods on offer did not change');
  rollback.equal(await dut.ssh.retry(offered, (methods) => methods === before), before);
}

/** A certificate without a grant is admitted only while the tool is off. */
async function cancelTool(lab: Lab): Promise<void> {
  const { dut, check, host } = lab;
  const rollback = check(settingsRollback, 'the principal tool');
  const username = await lab.accounts.createBare();
  const ca = await lab.newAuthority();
  const login = certificateLogin(ca, username, username);
  await lab.applyToHost(caChange(ca));
  if (!(await comesToAdmit(dut, login))) return rollback.skip('a certificate without a grant was refused beforehand');

  const change = hibaChange(true);
  await host.send(change);
  const wasAdmitted = await dut.ssh.retry(
    () => admits(dut, login),
    (isAdmitted) => !isAdmitted,
  );
  await host.cancel();
  if (wasAdmitted) return rollback.skip('the tool never took effect');
  if (lab.hostLimit) await host.send(caChange(ca));
  if (!(await expectLogin(dut, rollback, login)) && change.lasting) lab.context.changes.anticipate(change.lasting);
}
