// Rotations that carry a secret.
import type { Service } from '../../../harness/kit/device.js';
import { orRefusal } from '../../../harness/kit/grpc.js';
import type { JourneyContext } from '../../../harness/kit/journey.js';
import { crypt } from '../../../harness/kit/ssh.js';
import { PasswordRequest_CryptoHash_HashType as HashType } from '../../../proto/gen/gnsi/credentialz_pb.js';
import { SslProfile } from '../../certz/tools/ssl-profile.js';
import { passwordChange } from '../../credentialz/tools/account-changes.js';
import { serverKeysChange } from '../../credentialz/tools/host-changes.js';
import { requireHostChanges } from '../../credentialz/tools/host-draft.js';
import { encoded } from '../../credentialz/tools/keys.js';
import { Lab } from '../../credentialz/tools/lab.js';

interface SecretRotation {
  /** By what each is. */
  secrets: Record<string, string>;
  rotate: () => Promise<unknown>;
}

interface SecretCase {
  name: string;
  service: Extract<Service, 'certz' | 'credentialz'>;
  prepare: (context: JourneyContext) => Promise<SecretRotation>;
}

export const SECRET_CASES: readonly SecretCase[] = [
  {
    name: "an account's password",
    service: 'credentialz',
    async prepare(context) {
      const { dut, accounts } = context;
      const lab = new Lab(context);
      const [username, password] = [await lab.newAccount(), accounts.newPassword()];
      const hashValue = dut.secrets.add(crypt('$6$', accounts.newPassword()));
      const hash = { value: { case: 'cryptoHash', value: { hashType: HashType.CRYPT_SHA_2_512, hashValue } } } as const;
      return {
        secrets: { 'a password': password, 'a password hash': hashValue },
        // Three requests on one stream, of which a device may reject the second.
        rotate: () => orRefusal(lab.commit(passwordChange(username, password), passwordChange(username, hash))),
      };
    },
  },
  {
    name: 'an SSL profile',
    service: 'certz',
    async prepare(context) {
      const profile = await SslProfile.add(context);
      const family = await profile.homeFamily();
      return { secrets: { 'a private TLS key': family.servers[0].key.pem }, rotate: () => profile.setUp(family) };
    },
  },
  {
    name: 'the SSH host key',
    service: 'credentialz',
    async prepare(context) {
      requireHostChanges(context);
      const lab = new Lab(context);
      const key = await lab.newKey('host');
      async function rotate(): Promise<void> {
        try {
          await lab.host.send(serverKeysChange({ key }));
        } finally {
          await lab.host.cancel();
        }
      }
      return { secrets: { 'a private SSH host key': Buffer.from(encoded(key)).toString() }, rotate };
    },
  },
];
