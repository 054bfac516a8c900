import type { Dut } from '../../harness/kit/device.js';
import { ABANDONMENTS } from '../../harness/kit/grpc.js';
import { journey, restingOn, type Judge } from '../../harness/kit/journey.js';
import { credentialz } from './requirements.js';
import { accepted, charge } from './tools/blame.js';
import { afterEnding } from './tools/endings.js';
import { newGrant, principalGrant, type Grant } from './tools/grants.js';
import { Lab } from './tools/lab.js';
import { comesToRefuse, expectLogin, fateOf } from './tools/logins.js';
import { expectLabels, shownLabels } from './tools/telemetry.js';
import { establishCertificate } from './tools/working-certificates.js';
import { establish, requireRefused, ROWS_OF, supersede } from './tools/working-logins.js';

const { liveBeforeFinalize, finalizeCommits, rollbackOnCancel, settingsRollback, rollbackOnDisconnect } =
  credentialz.rotate;
const ROWS = [liveBeforeFinalize, finalizeCommits, rollbackOnCancel, settingsRollback, rollbackOnDisconnect];

export default journey(
  'Credentialz-X1',
  { title: 'Account rollback', needs: ['credentialz', 'ssh'], requirements: ROWS },
  async (context) => {
    const lab = new Lab(context);
    const username = await lab.newAccount();
    for (const kind of ['password', 'key list'] as const) {
      const judge = async (): Promise<void> =>
        judgeKind(lab, await establish(lab, kind, username), () => newGrant(lab, kind, username));
      await lab.part(ROWS, judge, `a ${kind}`);
    }

    // Only one rotation can be open, so a CA cannot stay provisional beside a principal list.
    if (lab.hostLimit) return lab.check(rollbackOnCancel, 'a principal list').skip(lab.hostLimit);
    const judgePrincipals = async (): Promise<void> => {
      const { ca, grant } = await establishCertificate(lab, username);
      await judgeKind(lab, grant, () => principalGrant(ca, username));
    };
    await lab.part(ROWS, judgePrincipals, 'a principal list');
  },
);

type GrantMaker = () => Grant | Promise<Grant>;

async function judgeKind(lab: Lab, first: Grant, another: GrantMaker): Promise<void> {
  const { dut, check } = lab;
  const { kind } = first;
  // A device that cannot replace a credential has nothing to roll back either.
  let old = await another();
  await supersede(lab, first, old);
  await expectLogin(dut, check(finalizeCommits, `a ${kind}`), old.login);
  const labels = await shownLabels(dut, old);

  let isLive = true;
  for (const ending of ABANDONMENTS) {
    const next = await another();
    const staging = afterEnding('a rotation after one that has ended', lab.stage(next));
    const rotation = await accepted(ROWS_OF[kind].replaces, `a ${kind} in place of another`, staging);
    isLive &&= await expectLogin(dut, check(liveBeforeFinalize, `a ${kind}`).on(rotation), next.login);
    await rotation.abandon(ending);

    const row = ending === 'cancel' ? rollbackOnCancel : rollbackOnDisconnect;
    const subject = `a ${kind}, after ${ending}`;
    const isRolledBack =
      (await expectLogin(dut, check(row, `${subject}: the earlier one`), old.login)) &&
      (await expectGone(dut, check(row, `${subject}: the new one`), next, first));
    if (ending === 'cancel' && !isRolledBack) {
      const cause = restingOn(rollbackOnCancel, 'a cancel does not roll back');
      return charge(check, [settingsRollback, rollbackOnDisconnect], cause, `a ${kind}`);
    }
    if (ending === 'cancel') await expectLabels(lab, settingsRollback, labels);
    if (!isRolledBack) await supersede(lab, next, (old = await another()));
  }
}

/** If a credential that was replaced for good still works too, it is not the rollback that keeps this one. */
async function expectGone(dut: Dut, check: Judge, abandoned: Grant, replaced: Grant): Promise<boolean> {
  const isRefused = await comesToRefuse(dut, abandoned.login);
  if (!isRefused)
    await requireRefused(dut, ROWS_OF[replaced.kind].replaces, `the former ${replaced.kind}`, replaced.login);
  return check.holds(isRefused, 'refused', fateOf(!isRefused));
}
