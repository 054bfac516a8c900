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
import { accountingJourney } from './service.js';
import { NO_TEST_ACCOUNT, sshUser } from './users.js';

const RULES = [...REFUSAL_RULES, failureLogin, authnType, channelId];

export default accountingJourney(
  'ACCTZ-7.1',
  {
    title: 'Authentication Failure, multi-transaction',
    needs: ['acctz', 'ssh'],
    requirements: [acctz.subscribe.afterTimestamp, ...requirementsOf(RULES)],
  },
  async (context) => {
    const { dut, accounts, check } = context;
    const control = await sshUser(context);
    const account = control.isTester ? undefined : control;
    if (!account) check(acctz.authn.failureLogin, 'a wrong password').skip(NO_TEST_ACCOUNT);
    const { username, isShared, aliases } = account ?? { username: await accounts.unusedName(), aliases: [''] };
    const [key, ca] = [await SshKeyPair.generate('ecdsa-p256'), await SshKeyPair.generate('ecdsa-p256')];
    const now = (await dut.clock.estimate()) / SECOND;
    const certificate = signCertificate(ca, {
      type: 'user',
      key: key.blob,
      principals: [username],
      validAfter: now - 86_400n,
      validBefore: now + 86_400n,
    });
    const attempts = [
      ...(await badLogins(account, accounts)),
      { flaw: 'an unlisted key', username, isShared, aliases, key },
      { flaw: 'an untrusted certificate', username, isShared, aliases, key, certificate },
    ];

    const { live } = await judgeRecords(
      context,
      RULES,
      async (activity) => {
        for (const { flaw, ...login } of attempts) {
          // The control, which also resets any count towards a lockout.
          if (login.username === username) await activity.visit(() => sshLogin(dut, control));
          await activity.visit(() => refusedSsh(dut, `SSH login with ${flaw}`, login));
        }
      },
      { awaitsRefusals: true },
    );
    judgeAfterTimestamp(live, 'a subscription from T0', check);
  },
);
