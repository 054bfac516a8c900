import { skipping } from '../../harness/kit/journey.js';
import { badSshLogins } from './cases/login-cases.js';
import { acctz } from './requirements.js';
import { failureLogin, REFUSAL_RULES } from './rules/refusal.js';
import { applyRules, requirementsOf } from './rules/rule.js';
import { channelId, loginLogout } from './rules/session.js';
import { authnSuccess, authnType } from './rules/user.js';
import { sshLogin } from './tools/command-sessions.js';
import { judgeAfterTimestamp } from './tools/delivery.js';
import { tryLogin } from './tools/login-attempts.js';
import { netconfVisit } from './tools/netconf-visits.js';
import { observe } from './tools/observe.js';
import { refusedSsh, wrongLogin } from './tools/refused-logins.js';
import { accountingJourney } from './tools/service.js';
import { NO_TEST_ACCOUNT, sshUser } from './tools/users.js';
import type { Connection, User } from './tools/visit.js';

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
    const victim: User = account ?? { username: await accounts.unusedName(), aliases: [''] };
    const attempts = await badSshLogins(context, account, victim);
    const wrong = await wrongLogin(control, accounts);
    // The first that is offered serves for the other attempts.
    const offered = account ? (await dut.ssh.greeting()).methods : [];
    const [, method] = PASSWORD_WAYS.filter((way) => offered.includes(way));

    // 1. Note the time T0, and subscribe from it.
    const { live, trails } = await observe(
      dut,
      async (activity) => {
        const refuse = (visit: () => Promise<Connection | undefined>): Promise<unknown> =>
          skipping(check, [acctz.authn.failureLogin], () => activity.visit(visit));

        // 2. Log in over SSH with each bad credential.
        for (const { flaw, ...login } of attempts) {
          // The control, which also resets any count towards a lockout.
          if (login.username === victim.username) await activity.visit(() => sshLogin(dut, control));
          await refuse(() => refusedSsh(dut.ssh, `SSH login with ${flaw}`, login));
        }

        // 3. Give the right password and a wrong one by the other password method, and then to NETCONF.
        if (method && (await tryLogin(activity, { ...control, method }, `SSH login by ${method}`)))
          await refuse(() => refusedSsh(dut.ssh, `SSH login by ${method} with a wrong password`, { ...wrong, method }));
        if (!dut.profile.accounting.netconf || !dut.config.netconf) return;
        await activity.visit(() => netconfVisit(dut, control, 'permitted'));
        await refuse(async () => {
          const refused = await refusedSsh(dut.netconf.ssh, 'NETCONF login with a wrong password', wrong);
          return refused && { ...refused, service: 'netconf' };
        });
      },
      { awaitsRefusals: true },
    );

    // 4. Each refusal has the record of a failed login, stamped after T0.
    applyRules(RULES, trails, context);
    judgeAfterTimestamp(live, 'a subscription from T0', check);
  },
);
