import { ABANDONMENTS } from '../../harness/clients/grpc/rotation.js';
import { journey } from '../../harness/journey/journey.js';
import { judgeCommit, keyGrant, passwordGrant, principalGrant, type Grant } from './grants.js';
import { caChange } from './host-changes.js';
import { Lab } from './lab.js';
import { expectLogin, expectWithdrawal, NO_PASSWORDS, offersPasswords } from './logins.js';
import { credentialz } from './requirements.js';
import { expectLabels, shownLabels } from './telemetry.js';

const { liveBeforeFinalize, finalizeCommits, rollbackOnCancel, settingsRollback, rollbackOnDisconnect } =
  credentialz.rotate;
const ROWS = [liveBeforeFinalize, finalizeCommits, rollbackOnCancel, settingsRollback, rollbackOnDisconnect];

export default journey(
  'Credentialz-X1',
  { title: 'Account rollback', needs: ['credentialz', 'ssh'], requirements: ROWS },
  async (context) => {
    const { dut, accounts, check } = context;
    const lab = new Lab(context);
    const username = await accounts.createBare();

    if (await offersPasswords(dut)) await judgeKind(lab, () => passwordGrant(lab, username));
    else check(rollbackOnCancel, 'a password').skip(NO_PASSWORDS);

    await judgeKind(lab, () => keyGrant(lab, username));

    // Only one rotation can be open, so a CA cannot stay provisional beside a principal list.
    if (lab.hostLimit) return check(rollbackOnCancel, 'a principal list').skip(lab.hostLimit);
    const ca = await lab.newAuthority();
    await lab.applyToHost(caChange(ca));
    await judgeKind(lab, () => principalGrant(ca, username));
  },
);

async function judgeKind(lab: Lab, newGrant: () => Grant | Promise<Grant>): Promise<void> {
  const { dut, check } = lab;
  const first = await newGrant();
  await lab.commit(first);
  if ((await judgeCommit(lab, first, await newGrant())) !== 'works') {
    return ROWS.forEach((row) => check(row, `a ${first.kind}`).skip('no committed credential of this kind works'));
  }

  for (const ending of ABANDONMENTS) {
    const [old, next] = [await newGrant(), await newGrant()];
    const subject = `a ${old.kind}, after ${ending}`;
    await lab.commit(old);
    const labels = ending === 'cancel' ? await shownLabels(dut, old) : undefined;

    const rotation = await lab.stage(next);
    await expectLogin(dut, check(liveBeforeFinalize, `a ${next.kind}`).on(rotation), next.login);
    await rotation.abandon(ending);

    const row = ending === 'cancel' ? rollbackOnCancel : rollbackOnDisconnect;
    const isRolledBack =
      (await expectLogin(dut, check(row, `${subject}: the earlier one`), old.login)) &&
      (await expectWithdrawal(dut, check(row, `${subject}: the new one`), next.login, old.login));
    if (labels && isRolledBack) await expectLabels(lab, settingsRollback, labels);
    else if (labels) check(settingsRollback, subject).skip('the credential itself was not rolled back');
  }
}
