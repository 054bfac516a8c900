import { answerText, RpcError } from '../../harness/kit/grpc.js';
import { expectRejection, journey, orSkip, Skip, Unmet } from '../../harness/kit/journey.js';
import { ACCOUNT_ROTATION } from '../../harness/kit/ssh.js';
import { newLabels } from '../common/labels.js';
import { credentialz } from './requirements.js';
import { forced, labelledAs } from './tools/account-changes.js';
import type { GrantKind } from './tools/basics.js';
import { accepted, orDeclined, requireConcluded } from './tools/blame.js';
import { canGenerate } from './tools/generation.js';
import { newGrant, type Grant } from './tools/grants.js';
import { caChange, methodsChange, type HostChange } from './tools/host-changes.js';
import { requireHostChanges } from './tools/host-draft.js';
import { listedKeys } from './tools/host-keys.js';
import { Lab } from './tools/lab.js';
import { judgeRelease } from './tools/lock-release.js';
import { comesToAdmit, comesToRefuse, expectRefusal, fateOf } from './tools/logins.js';
import { ROWS_OF, workingWitness } from './tools/working-logins.js';

const { exclusive, readsDuringRotation, lockReleased } = credentialz.rotate;
const ROWS = [exclusive, readsDuringRotation, lockReleased];

export default journey(
  'Credentialz-X3',
  { title: 'Concurrent rotations', needs: ['credentialz', 'ssh'], requirements: ROWS },
  async (context) => {
    const { dut, check } = context;
    const lab = new Lab(context);
    // Each intruder is of a kind that the device takes when it comes alone.
    const grants = await lab.part(ROWS, () => newGrants(lab), 'an account rotation');
    const hostChange = await lab.part(ROWS, () => acceptableHostChange(lab), 'a host rotation');

    async function intrude(beside: string): Promise<void> {
      // In this order, since the rejection of one must not let the next in.
      const intruders = grants && {
        'an account rotation': grants.intruding,
        'one with force_overwrite': forced(grants.intruding),
        "one for the first rotation's account": grants.rival,
      };
      for (const [name, change] of Object.entries(intruders ?? {}))
        expectRejection(check(exclusive, `${name} beside ${beside}`), await lab.intrude(change));
      for (const name of ['a host rotation', 'a second host rotation']) {
        if (!hostChange) break;
        const rejected = check(exclusive, `${name} beside ${beside}`);
        const answer = await orSkip(lab.host.intrude(hostChange));
        if (answer instanceof Skip) rejected.skip(answer);
        else expectRejection(rejected, answer);
      }
      if (grants && hostChange)
        expectRejection(
          check(exclusive, `an account rotation after those, beside ${beside}`),
          await lab.intrude(grants.intruding),
        );
      const reads = {
        GetPublicKeys: await orSkip(listedKeys(dut)),
        CanGenerateKey: await orSkip(canGenerate(dut, 'ed25519')),
      };
      for (const [name, answer] of Object.entries(reads)) {
        const report = check(readsDuringRotation, `${name} beside ${beside}`);
        if (answer instanceof Skip) report.skip(answer);
        else report.observe(answerText(answer));
      }
    }

    if (grants) {
      const { held } = grants;
      const rotation = await accepted(ROWS_OF[held.kind].works, `a ${held.kind}`, lab.stage(held));
      await intrude('an account rotation');
      const ending = await rotation.finalize();
      const isAdmitted = await comesToAdmit(dut, held.login);
      requireConcluded(dut, ending, isAdmitted);
      check(exclusive, `the ${held.kind} of the first rotation`).equal(fateOf(isAdmitted), 'admitted');
      await lab.endHostChanges(exclusive);
    }
    if (hostChange) {
      const hold = (): Promise<void> => lab.host.send(hostChange).then(() => intrude('a host rotation'));
      await lab.part(ROWS, hold, 'a host rotation');
    }
    if (grants) {
      const { held, intruding } = grants;
      await expectRefusal(
        dut,
        check(exclusive, `the ${held.kind} of the second rotations`),
        intruding.login,
        held.login,
      );
      await lab.part([exclusive], () => judgeStrayFinalize(lab, held, intruding), 'finalize on a second stream');
    }
    if (grants ?? hostChange) await lab.part([lockReleased], () => judgeRelease(lab, grants?.intruding, hostChange));
  },
);

async function newGrants(lab: Lab): Promise<Record<'held' | 'intruding' | 'rival', Grant>> {
  const kind = await workingWitness(lab);
  const username = await lab.newAccount();
  return {
    held: await newGrant(lab, kind, username),
    rival: await newGrant(lab, kind, username),
    intruding: await newGrant(lab, kind, await lab.newAccount()),
  };
}

/** One that changes nothing, if the device takes that. */
async function acceptableHostChange(lab: Lab): Promise<HostChange> {
  requireHostChanges(lab.context);
  const sameMethods = methodsChange((await lab.dut.ssh.greeting()).methods);
  if (!((await orDeclined(lab.host.send(sameMethods))) instanceof RpcError)) return sameMethods;
  return caChange(await lab.newAuthority());
}

/** Whatever its answer, it must not commit the change of the first, nor end that rotation. */
async function judgeStrayFinalize(lab: Lab, control: Grant, staged: Grant): Promise<void> {
  const { dut } = lab;
  const rotation = await accepted(
    ROWS_OF[staged.kind].works,
    `a ${staged.kind}`,
    lab.stage(labelledAs(staged, newLabels())),
  );
  await dut.openRotation(ACCOUNT_ROTATION).finalize();
  const answer = await lab.intrude(labelledAs(staged, newLabels()));
  await rotation.abandon();
  if (!expectRejection(lab.check(exclusive, 'a rotation after finalize on a second stream'), answer)) return;
  if (!(await comesToRefuse(dut, staged.login))) await requireCancelWorks(lab, staged.kind);
  await expectRefusal(
    dut,
    lab.check(exclusive, `a cancelled ${staged.kind}, after finalize on a second stream`),
    staged.login,
    control.login,
  );
}

async function requireCancelWorks(lab: Lab, kind: GrantKind): Promise<void> {
  const grant = await newGrant(lab, kind === 'password' ? kind : 'key list', await lab.newAccount());
  await lab.offer(grant);
  // The next rotation can start only once that one has ended.
  await lab.offer({ request: {} });
  if (!(await comesToRefuse(lab.dut, grant.login)))
    throw new Unmet(credentialz.rotate.rollbackOnCancel, {
      subject: `a cancelled ${kind}`,
      expected: 'refused',
      actual: 'admitted',
    });
}
