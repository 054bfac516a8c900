import { answerText, orRefusal, RpcError } from '../../harness/clients/grpc/errors.js';
import { journey } from '../../harness/journey/journey.js';
import { KeyType } from '../../proto/gen/gnsi/credentialz_pb.js';
import { keysChange } from './account-changes.js';
import { KEY_ENUMS, kindsFor, sampleKey } from './keys.js';
import { keyLogin, Lab } from './lab.js';
import { comesToAdmit, fateOf } from './logins.js';
import { credentialz } from './requirements.js';
import { requireWorking } from './working-logins.js';

const { algorithms } = credentialz.keys;

export default journey(
  'Credentialz-X16',
  { title: 'Key algorithms', needs: ['credentialz', 'ssh'], requirements: [algorithms] },
  async (context) => {
    const { dut, check } = context;
    const lab = new Lab(context);
    await requireWorking(lab, 'key list');
    const username = await lab.newAccount();
    const { encoding } = await lab.newKey();
    for (const pair of await Promise.all(kindsFor(dut.profile).map((kind) => sampleKey(kind)))) {
      const key = { pair, encoding };
      const answer = await orRefusal(lab.commit(keysChange({ [username]: [key] })));
      const login =
        answer instanceof RpcError ? '' : `, and ${fateOf(await comesToAdmit(dut, keyLogin(username, key)))} at login`;
      check(algorithms, KeyType[KEY_ENUMS[pair.kind].keyType]).observe(answerText(answer) + login);
    }
  },
);
