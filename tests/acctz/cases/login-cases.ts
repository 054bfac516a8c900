import { SECOND } from '../../../harness/kit/basics.js';
import type { JourneyContext } from '../../../harness/kit/journey.js';
import { signCertificate, SshKeyPair } from '../../../harness/kit/ssh.js';
import type { Login } from '../tools/command-sessions.js';
import { badLogins } from '../tools/refused-logins.js';
import type { User } from '../tools/visit.js';

/** Passwords, keys and certificates that SSH has to refuse. The last parameter is the test account, or a stand-in. */
export async function badSshLogins(
  { dut, accounts }: JourneyContext,
  account: User | undefined,
  { username, isShared, aliases }: User,
): Promise<(Login & { flaw: string })[]> {
  const [key, ca] = [await SshKeyPair.generate('ecdsa-p256'), await SshKeyPair.generate('ecdsa-p256')];
  const now = (await dut.clock.estimate()) / SECOND;
  const certificate = signCertificate(ca, {
    type: 'user',
    key: key.blob,
    principals: [username],
    validAfter: now - 86_400n,
    validBefore: now + 86_400n,
  });
  const damaged = Buffer.from(certificate);
  damaged.writeUInt8(damaged.readUInt8(damaged.length - 1) ^ 1, damaged.length - 1);
  return [
    ...(await badLogins(account, accounts)),
    { flaw: 'an unlisted key', username, isShared, aliases, key },
    { flaw: 'an untrusted certificate', username, isShared, aliases, key, certificate },
    { flaw: 'a certificate whose signature is wrong', username, isShared, aliases, key, certificate: damaged },
    { flaw: 'a key, under an unknown name', username: await accounts.unusedName(), aliases: [''], key },
  ];
}
