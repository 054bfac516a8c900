import { randomBytes } from 'node:crypto';
import { answerText, RpcError } from '../../harness/kit/grpc.js';
import { journey, NotApplicable } from '../../harness/kit/journey.js';
import { crypt } from '../../harness/kit/ssh.js';
import { PasswordRequest_CryptoHash_HashType as HashType } from '../../proto/gen/gnsi/credentialz_pb.js';
import { lastChanged } from './cases/password-cases.js';
import { credentialz } from './requirements.js';
import { passwordChange, type Secret } from './tools/account-changes.js';
import { orDeclined } from './tools/blame.js';
import { consoleLoginOf, type ConsoleLogin } from './tools/console-logins.js';
import { passwordGrant } from './tools/grants.js';
import { Lab } from './tools/lab.js';
import { judgeLogins, sshDoor } from './tools/login-table.js';
import { expectLogin, expectWithdrawal, fateOf } from './tools/logins.js';
import { consoleWays, sshWays, type PasswordWay } from './tools/password-doors.js';
import { establish } from './tools/working-logins.js';

const { hashed, wrongRefused, replace } = credentialz.password;

/** Each with the longest salt that its scheme has. */
const HASHES = [
  { title: 'a $6$ hash', scheme: '$6$', prefix: '', saltBytes: 8, mayBeRejected: false },
  { title: 'a $6$ hash of 1000 rounds', scheme: '$6$', prefix: '$6$rounds=1000$', saltBytes: 8, mayBeRejected: true },
  { title: 'a $1$ hash', scheme: '$1$', prefix: '', saltBytes: 4, mayBeRejected: true },
] as const;

const HASH_TYPES = { $6$: HashType.CRYPT_SHA_2_512, $1$: HashType.CRYPT_MD5 };

export default journey(
  'Credentialz-X7',
  { title: 'Hashed passwords', needs: ['credentialz', 'ssh'], requirements: [hashed, wrongRefused, replace] },
  async (context) => {
    const { dut, accounts, check } = context;
    const lab = new Lab(context);
    const plain = consoleLoginOf(await establish(lab, 'password', await lab.newAccount()));
    const ways = [...(await sshWays(dut, plain)), ...(await consoleWays(lab, plain))];

    for (const { title, scheme, prefix, saltBytes, mayBeRejected } of HASHES) {
      const login = { username: await lab.newAccount(), password: accounts.newPassword() };
      const hashValue = dut.secrets.add(crypt(scheme, login.password, prefix + randomBytes(saltBytes).toString('hex')));
      const hash = { value: { case: 'cryptoHash' as const, value: { hashType: HASH_TYPES[scheme], hashValue } } };
      const answer = await orDeclined(lab.commit(passwordChange(login.username, hash)));
      if (answer instanceof RpcError) {
        check(hashed, title).holds(
          mayBeRejected,
          mayBeRejected ? 'accepted or rejected' : 'accepted',
          answerText(answer),
        );
        continue;
      }
      if (!(await expectLogin(dut, check(hashed, title), login))) break;
      await judgeHash(lab, title, prefix ? [] : ways, login, hashValue);
      if (!mayBeRejected) await lab.part([replace], () => judgeReplacements(lab, login, hash));
    }
    for (const row of [wrongRefused, replace]) check(row).otherwiseSkip(new NotApplicable('no hash works'));
  },
);

async function judgeHash(
  lab: Lab,
  title: string,
  ways: PasswordWay[],
  login: ConsoleLogin,
  hashValue: string,
): Promise<void> {
  const { dut } = lab;
  for (const { name, beside } of ways.filter(({ answer }) => answer === 'admitted'))
    lab.check(hashed, `${title}, ${name}`).equal(fateOf((await beside(login)(login)) === true), 'admitted');
  const misses = {
    'the hash, typed as the password': hashValue,
    'the password with another last character': dut.secrets.add(lastChanged(login.password)),
  };
  await judgeLogins(
    lab,
    title,
    sshDoor(dut, login),
    Object.entries(misses).map(([name, password]) => ({
      row: wrongRefused,
      name,
      login: { ...login, password },
      due: 'refused',
    })),
  );
}

/** A device may keep hashes and plain text in two places. */
async function judgeReplacements(lab: Lab, hashedLogin: ConsoleLogin, hash: Secret): Promise<void> {
  const { username } = hashedLogin;
  const plain = passwordGrant(lab, username);
  const steps = [
    { name: 'plain text in place of a hash', change: plain, next: plain.login, former: hashedLogin },
    {
      name: 'a hash in place of plain text',
      change: passwordChange(username, hash),
      next: hashedLogin,
      former: plain.login,
    },
  ];
  for (const { name, change, next, former } of steps) {
    const answer = await orDeclined(lab.commit(change));
    // The second repeats a password, which a device may forbid.
    if (answer instanceof RpcError)
      return lab.check(replace, name).doesNotApply(`the device rejects it: ${answer.summary}`);
    const check = lab.check(replace, name);
    if (!(await expectLogin(lab.dut, check, next)) || !(await expectWithdrawal(lab.dut, check, former, next))) return;
  }
}
