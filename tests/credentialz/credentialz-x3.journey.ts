import { answerText, RpcError } from '../../harness/clients/grpc/errors.js';
import { expectRejection, orSkip } from '../../harness/journey/acceptance.js';
import { journey } from '../../harness/journey/journey.js';
import { Skip } from '../../harness/support/errors.js';
import { accepted, orDeclined, requireConcluded } from './blame.js';
import { canGenerate } from './generation.js';
import { newGrant, type Grant } from './grants.js';
import { caChange, methodsChange, type HostChange } from './host-changes.js';
import { requireHostChanges } from './host-draft.js';
import { listedKeys } from './host-keys.js';
import { Lab } from './lab.js';
import { comesToAdmit, expectRefusal, fateOf } from './logins.js';
import { credentialz } from './requirements.js';
import { ROWS_OF, workingWitness } from './working-logins.js';

const { exclusive, readsDuringRotation } = credentialz.rotate;
const ROWS = [exclusive, readsDuringRotation];

export default journey(
  'Credentialz-X3',
  { title: 'Concurrent rotations', needs: ['credentialz', 'ssh'], requirements: ROWS },
  async (context) => {
    const { dut, check } = context;
    const lab = new Lab(context);
    // Each intruder is of a kind that the device takes when it comes alone.
    const grants = await lab.part(ROWS, () => twoGrants(lab), 'an account rotation');
    const hostChange = await lab.part(ROWS, () => acceptableHostChange(lab), 'a host rotation');

    async function intrude(beside: string): Promise<void> {
      if (grants)
        expectRejection(check(exclusive, `an account rotation beside ${beside}`), await lab.intrude(grants.intruding));
      if (hostChange) {
        const rejected = check(exclusive, `a host rotation beside ${beside}`);
        const answer = await orSkip(lab.host.intrude(hostChange));
        if (answer instanceof Skip) rejected.skip(answer);
        else expectRejection(rejected, answer);
      }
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
    }
  },
);

async function twoGrants(lab: Lab): Promise<{ held: Grant; intruding: Grant }> {
  const kind = await workingWitness(lab);
  return {
    held: await newGrant(lab, kind, await lab.newAccount()),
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
