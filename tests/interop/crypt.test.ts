import { expect, test } from 'vitest';
import { crypt } from '../../harness/pki/crypt.js';
import { PasswordRequest_CryptoHash_HashType as HashType } from '../../proto/gen/gnsi/credentialz_pb.js';
import { passwordChange } from '../credentialz/tools/account-changes.js';
import { admits } from '../credentialz/tools/logins.js';
import { labOn, routerFixture } from '../support/device.js';
import { describeWith, PEERS } from '../support/peers.js';
import { Workspace } from '../support/workspace.js';

const PASSWORDS = ['Example-Passw0rd', 'x', 'pässwörd ✓', 'a'.repeat(64), 'b'.repeat(128)];

describeWith([PEERS.openssl], 'openssl passwd', () => {
  test.for([
    { scheme: '$6$', flag: '-6', hashType: HashType.CRYPT_SHA_2_512 },
    { scheme: '$1$', flag: '-1', hashType: HashType.CRYPT_MD5 },
  ] as const)('agrees with our $scheme hashes, and the router takes its own', async ({ scheme, flag, hashType }) => {
    const workspace = new Workspace();
    const fixture = await routerFixture();
    const username = await fixture.accounts.createBare();
    for (const password of PASSWORDS) {
      const hashValue = (
        await workspace.tool('openssl', ['passwd', flag, '-salt', 'gnsisalt', '-stdin'], `${password}\n`)
      ).trim();
      expect(crypt(scheme, password, 'gnsisalt')).toBe(hashValue);
      await labOn(fixture).commit(
        passwordChange(username, { value: { case: 'cryptoHash', value: { hashType, hashValue } } }),
      );
      expect(await admits(fixture.dut, { username, password })).toBe(true);
      expect(await admits(fixture.dut, { username, password: `${password}!` })).toBe(false);
    }
  });
});
