import { answerText } from '../../harness/clients/grpc/errors.js';
import { ACCOUNT_ROTATION, HOST_ROTATION } from '../../harness/dut/credentialz.js';
import { expectRejection } from '../../harness/journey/acceptance.js';
import { journey } from '../../harness/journey/journey.js';
import { canGenerate } from './generation.js';
import { keyGrant } from './grants.js';
import { methodsChange } from './host-changes.js';
import { listedKeys } from './host-keys.js';
import { Lab } from './lab.js';
import { expectLogin, expectRefusal } from './logins.js';
import { credentialz } from './requirements.js';

const { exclusive, readsDuringRotation } = credentialz.rotate;

export default journey(
  'Credentialz-X3',
  { title: 'Concurrent rotations', needs: ['credentialz', 'ssh'], requirements: [exclusive, readsDuringRotation] },
  async (context) => {
    const { dut, accounts, check } = context;
    const lab = new Lab(context);
    const [owner, rival] = [await accounts.createBare(), await accounts.createBare()];
    const [held, intruding] = [await keyGrant(lab, owner), await keyGrant(lab, rival)];
    // A valid host request that changes nothing.
    const sameMethods = methodsChange((await dut.ssh.greeting()).methods);

    async function intrude(beside: string): Promise<void> {
      expectRejection(
        check(exclusive, `an account rotation beside ${beside}`),
        await dut.openRotation(ACCOUNT_ROTATION).offer(intruding.request),
      );
      expectRejection(
        check(exclusive, `a host rotation beside ${beside}`),
        await dut.openRotation(HOST_ROTATION).offer(sameMethods.forms[0]),
      );
      const reads = { GetPublicKeys: await listedKeys(dut), CanGenerateKey: await canGenerate(dut, 'ed25519') };
      for (const [name, answer] of Object.entries(reads))
        check(readsDuringRotation, `${name} beside ${beside}`).observe(answerText(answer));
    }

    const rotation = await lab.stage(held);
    await intrude('an account rotation');
    await rotation.finalize();
    await expectLogin(dut, check(exclusive, 'the key of the first rotation'), held.login);

    await lab.host.send(sameMethods);
    await intrude('a host rotation');
    await lab.host.cancel();
    await expectRefusal(dut, check(exclusive, 'the key of the second rotations'), intruding.login, held.login);

    // The control: alone, the request that was rejected goes through.
    await lab.commit(intruding);
  },
);
