import { answerText, RpcError } from '../../harness/clients/grpc/errors.js';
import { journey } from '../../harness/journey/journey.js';
import { crypt } from '../../harness/pki/crypt.js';
import { PasswordRequest_CryptoHash_HashType as HashType } from '../../proto/gen/gnsi/credentialz_pb.js';
import { passwordChange } from './account-changes.js';
import { orDeclined } from './blame.js';
import { Lab } from './lab.js';
import { expectLogin } from './logins.js';
import { credentialz } from './requirements.js';
import { requireWorking } from './working-logins.js';

const { hashed } = credentialz.password;

export default journey(
  'Credentialz-X7',
  { title: 'Hashed passwords', needs: ['credentialz', 'ssh'], requirements: [hashed] },
  async (context) => {
    const { dut, accounts, check } = context;
    const lab = new Lab(context);
    await requireWorking(lab, 'password');

    for (const [scheme, hashType] of [
      ['$6$', HashType.CRYPT_SHA_2_512],
      ['$1$', HashType.CRYPT_MD5],
    ] as const) {
      const [username, password] = [await lab.newAccount(), accounts.newPassword()];
      const value = { hashType, hashValue: dut.secrets.add(crypt(scheme, password)) };
      const answer = await orDeclined(lab.commit(passwordChange(username, { value: { case: 'cryptoHash', value } })));
      const row = check(hashed, `a ${scheme} hash`);
      if (answer instanceof RpcError)
        row.holds(scheme === '$1$', scheme === '$1$' ? 'accepted or rejected' : 'accepted', answerText(answer));
      else await expectLogin(dut, row, { username, password });
    }
  },
);
