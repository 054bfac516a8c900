import { NotTried, skipping, withoutFeature } from '../../harness/kit/journey.js';
import { commandText } from './rules/command.js';
import { failureLogin, failureMinimal, failureRecorded } from './rules/refusal.js';
import { requirementsOf } from './rules/rule.js';
import { COMMAND_RULES, LOGIN_RULES } from './rules/sets.js';
import { consoleNoSocket } from './rules/socket.js';
import { authnCause } from './rules/user.js';
import type { Activity } from './tools/activity.js';
import { consoleSession } from './tools/command-sessions.js';
import { judgeRecords } from './tools/observe.js';
import { refusedConsole, wrongLogin } from './tools/refused-logins.js';
import { accountingJourney } from './tools/service.js';
import { NO_TEST_ACCOUNT, sshAccount, testAccount, testerLogin } from './tools/users.js';

const RULES = [
  consoleNoSocket,
  ...LOGIN_RULES,
  ...COMMAND_RULES,
  commandText,
  failureRecorded,
  failureLogin,
  failureMinimal,
  authnCause,
];

export default accountingJourney(
  'ACCTZ-X7',
  { title: 'Serial console', needs: ['acctz'], requirements: requirementsOf(RULES) },
  async (context) => {
    const { dut, accounts, check } = context;
    if (!dut.config.console) throw withoutFeature(dut, 'console');
    const account = (await (dut.profile.lacks.includes('ssh') ? testAccount : sshAccount)(context)) ?? testerLogin(dut);
    if (!account.password) throw new NotTried(NO_TEST_ACCOUNT);
    const script = {
      label: 'console session',
      expect: 'permitted',
      cli: dut.profile.cli.permitted.slice(0, 1),
    } as const;
    const wrong = await wrongLogin(account, accounts);
    async function logInTwice(activity: Activity): Promise<void> {
      await activity.visit(() => consoleSession(context, account, script));
      await skipping(check, [failureLogin.requirement], () => activity.visit(() => refusedConsole(context, wrong)));
    }
    await judgeRecords(context, RULES, logInTwice, { awaitsRefusals: true });
  },
);
