import { KeyType } from '../../proto/gen/gnsi/credentialz_pb.js';
import { answerText, orRefusal } from '../../harness/clients/grpc/errors.js';
import { journey } from '../../harness/journey/journey.js';
import { keysChange } from './account-changes.js';
import { KEY_ENUMS, kindsFor, sampleKey } from './keys.js';
import { keyLogin, Lab } from './lab.js';
import { comesToAdmit, fateOf } from './logins.js';
import { credentialz } from './requirements.js';

const { algorithms } = credentialz.keys;

export default journey(
  'Credentialz-X16',
  { title: 'Key algorithms', needs: ['credentialz', 'ssh'], requirements: [algorithms] },
  async (context) => {
    const { dut, accounts, check } = context;
    const lab = new Lab(context);
    const username = await accounts.createBare();
    const { encoding } = await lab.newKey();
    for (const pair of await Promise.all(kindsFor(dut.profile).map((kind) => sampleKey(kind)))) {
      const key = { pair, encoding };
      const rejection = await orRefusal(lab.commit(keysChange({ [username]: [key] })));
      const login = rejection ? '' : `, and ${fateOf(await comesToAdmit(dut, keyLogin(username, key)))} at login`;
      check(algorithms, KeyType[KEY_ENUMS[pair.kind].keyType]).observe(answerText(rejection) + login);
    }
  },
);
