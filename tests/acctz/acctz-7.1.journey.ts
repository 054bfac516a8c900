import { SECOND } from '../../harness/kit/basics.js';
import { skipping } from '../../harness/kit/journey.js';
import { LoginRefused, signCertificate, SshKeyPair } from '../../harness/kit/ssh.js';
import { acctz } from './requirements.js';
import { failureLogin, REFUSAL_RULES } from './rules/refusal.js';
import { requirementsOf } from './rules/rule.js';
import { channelId, loginLogout } from './rules/session.js';
import { authnSuccess, authnType } from './rules/user.js';
import type { Activity } from './tools/activity.js';
import { sessionOver, sshLogin, type Login } from './tools/command-sessions.js';
import { judgeAfterTimestamp } from './tools/delivery.js';
import { netconfVisit } from './tools/netconf-visits.js';
import { judgeRecords } from './tools/observe.js';
import { badLogins, refusedSsh, wrongLogin } from './tools/refused-logins.js';
import { accountingJourney } from './tools/service.js';
import { NO_TEST_ACCOUNT, sshUser } from './tools/users.js';
import type { Connection } from './tools/visit.js';

const RULES = [...REFUSAL_RULES, failureLogin, authnSuccess, authnType, loginLogout, channelId];
const PASSWORD_WAYS = ['password', 'keyboard-interactive'] as const;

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
    const damaged = Buffer.from(certificate);
    damaged.writeUInt8(damaged.readUInt8(damaged.length - 1) ^ 1, damaged.length - 1);
    const attempts = [
      ...(await badLogins(account, accounts)),
      { flaw: 'an unlisted key', username, isShared, aliases, key },
      { flaw: 'an untrusted certificate', username, isShared, aliases, key, certificate },
      { flaw: 'a certificate whose signature is wrong', username, isShared, aliases, key, certificate: damaged },
      { flaw: 'a key, under an unknown name', username: await accounts.unusedName(), aliases: [''], key },
    ];

    const wrong = await wrongLogin(control, accounts);
    // The first that is offered serves for the other attempts.
    const offered = account ? (await dut.ssh.greeting()).methods : [];
    const [, method] = PASSWORD_WAYS.filter((way) => offered.includes(way));

    async function makeAttempts(activity: Activity): Promise<void> {
      const refuse = (visit: () => Promise<Connection | undefined>): Promise<unknown> =>
        skipping(check, [acctz.authn.failureLogin], () => activity.visit(visit));
      for (const { flaw, ...login } of attempts) {
        // The control, which also resets any count towards a lockout.
        if (login.username === username) await activity.visit(() => sshLogin(dut, control));
        await refuse(() => refusedSsh(dut.ssh, `SSH login with ${flaw}`, login));
      }
      if (method && (await triesOnce(activity, { ...control, method }, `SSH login by ${method}`)))
        await refuse(() => refusedSsh(dut.ssh, `SSH login by ${method} with a wrong password`, { ...wrong, method }));
      if (!dut.profile.accounting.netconf || !dut.config.netconf) return;
      await activity.visit(() => netconfVisit(dut, control, 'permitted'));
      await refuse(async () => {
        const refused = await refusedSsh(dut.netconf.ssh, 'NETCONF login with a wrong password', wrong);
        return refused && { ...refused, service: 'netconf' };
      });
    }

    const { live } = await judgeRecords(context, RULES, makeAttempts, { awaitsRefusals: true });
    judgeAfterTimestamp(live, 'a subscription from T0', check);
  },
);

/** Resolves to whether the login was admitted. A method that is offered may well ask for more than the password. */
async function triesOnce(activity: Activity, login: Login, label: string): Promise<boolean> {
  const { dut, visits } = activity;
  const before = visits.length;
  await activity.visit(async () => {
    const connection = await dut.ssh.tryLogIn(login);
    if (connection instanceof LoginRefused) return undefined;
    return (await sessionOver(dut, connection, login, { label, expect: 'permitted', cli: [] })).end();
  });
  return visits.length > before;
}
