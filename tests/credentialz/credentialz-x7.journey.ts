import { answerText, orRefusal } from '../../harness/clients/grpc/errors.js';
import { journey } from '../../harness/journey/journey.js';
import { crypt } from '../../harness/pki/crypt.js';
import { NotTried } from '../../harness/support/errors.js';
import { PasswordRequest_CryptoHash_HashType as HashType } from '../../proto/gen/gnsi/credentialz_pb.js';
import { passwordChange } from './account-changes.js';
import { passwordGrant } from './grants.js';
import { Lab } from './lab.js';
import { expectLogin, NO_PASSWORDS, offersPasswords } from './logins.js';
import { credentialz } from './requirements.js';

const { hashed } = credentialz.password;

export default journey(
  'Credentialz-X7',
  { title: 'Hashed passwords', needs: ['credentialz', 'ssh'], requirements: [hashed] },
  async (context) => {
    const { dut, accounts, check } = context;
    const lab = new Lab(context);
    if (!(await offersPasswords(dut))) throw new NotTried(NO_PASSWORDS);
    const username = await accounts.createBare();
    // Shows that the service is there, so that UNIMPLEMENTED is about the hash.
    await lab.commit(passwordGrant(lab, username));

    for (const [scheme, hashType] of [
      ['$6$', HashType.CRYPT_SHA_2_512],
      ['$1$', HashType.CRYPT_MD5],
    ] as const) {
      const password = accounts.newPassword();
      const value = { hashType, hashValue: dut.secrets.add(crypt(scheme, password)) };
      const rejection = await orRefusal(lab.commit(passwordChange(username, { value: { case: 'cryptoHash', value } })));
      const row = check(hashed, `a ${scheme} hash`);
      if (rejection)
        row.holds(scheme === '$1$', scheme === '$1$' ? 'accepted or rejected' : 'accepted', answerText(rejection));
      else await expectLogin(dut, row, { username, password });
    }
  },
);
