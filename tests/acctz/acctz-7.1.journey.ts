import type { SshCredential } from '../../harness/clients/ssh/handshake.js';
import { journey } from '../../harness/journey/journey.js';
import { signCertificate } from '../../harness/pki/ssh-certificates.js';
import { SshKeyPair } from '../../harness/pki/ssh-keys.js';
import { SECOND } from '../../harness/support/time.js';
import { badLogins, refusedSsh, sshLogin } from './command-sessions.js';
import { judgeAfterTimestamp } from './delivery.js';
import { judgeRecords } from './observe.js';
import { acctz } from './requirements.js';
import { failureLogin, REFUSAL_RULES } from './rules/refusal.js';
import { requirementsOf } from './rules/rule.js';
import { channelId } from './rules/session.js';
import { authnType } from './rules/user.js';

const RULES = [...REFUSAL_RULES, failureLogin, authnType, channelId];

export default journey(
  'ACCTZ-7.1',
  {
    title: 'Authentication Failure, multi-transaction',
    needs: ['acctz', 'ssh'],
    requirements: [acctz.subscribe.afterTimestamp, ...requirementsOf(RULES)],
  },
  async (context) => {
    const { dut, accounts, check } = context;
    const account = await accounts.obtain();
    const { username } = account;
    const [key, ca] = [await SshKeyPair.generate('ecdsa-p256'), await SshKeyPair.generate('ecdsa-p256')];
    const now = (await dut.clock.now()) / SECOND;
    const certificate = signCertificate(ca, {
      type: 'user',
      key: key.blob,
      principals: [username],
      validAfter: now - 86_400n,
      validBefore: now + 86_400n,
    });
    const attempts: [string, SshCredential][] = [
      ...badLogins(account, accounts),
      ['an unlisted key', { username, key }],
      ['an untrusted certificate', { username, key, certificate }],
    ];

    const { live } = await judgeRecords(
      context,
      RULES,
      async (activity) => {
        for (const [flaw, credential] of attempts) {
          // The control, which also resets any count towards a lockout.
          if (credential.username === username) await activity.visit(() => sshLogin(dut, account));
          await activity.visit(() =>
            refusedSsh(dut, `SSH login with ${flaw}`, credential, credential.username === username),
          );
        }
      },
      { awaitsRefusals: true },
    );
    judgeAfterTimestamp(live, 'a subscription from T0', check);
  },
);
