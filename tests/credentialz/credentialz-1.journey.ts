import { journey, restingOn, withoutFeature } from '../../harness/kit/journey.js';
import { credentialz } from './requirements.js';
import { charge, isUnmet, oneSided } from './tools/blame.js';
import { consoleLoginOf, expectOnConsole, judgeConsoleCounters } from './tools/console-logins.js';
import { Lab } from './tools/lab.js';
import { expectLogin, expectRefusal } from './tools/logins.js';
import { judgePlanPassword } from './tools/plan-password.js';
import { ACCOUNT_LABEL_ROWS, judgeLabels } from './tools/telemetry.js';
import { commitAndTry, judgeFinalize } from './tools/working-logins.js';

const { rotate, password, telemetry } = credentialz;

export default journey(
  'Credentialz-1',
  {
    title: 'Password console login',
    needs: ['credentialz', 'ssh'],
    requirements: [
      rotate.response,
      rotate.finalizeCommits,
      password.planCharacters,
      password.sshLogin,
      password.consoleLogin,
      password.wrongRefused,
      ...ACCOUNT_LABEL_ROWS,
      telemetry.consoleCounters,
    ],
  },
  async (context) => {
    const { dut, accounts, check } = context;
    const lab = new Lab(context, rotate.response);

    // 1. Create an account, set its password and finalize.
    const username = await lab.newAccount();
    const { grant, failure } = await commitAndTry(lab, 'password', username);
    const login = consoleLoginOf(grant);
    const wrongLogins = Object.entries({
      'the wrong password of the plan': { username, password: 'password' },
      'an unknown name': { ...login, username: await accounts.unusedName() },
    });

    // 2. Over SSH, the password logs in. A wrong password and an unknown name do not.
    if (failure) charge(check, [password.sshLogin, password.wrongRefused], failure, 'over SSH');
    else {
      await expectLogin(dut, check(password.sshLogin), login);
      for (const [what, wrong] of wrongLogins)
        await expectRefusal(dut, check(password.wrongRefused, `${what} over SSH`), wrong, login);
    }

    // 3. The same on the console, whose counters follow.
    // A password that works nowhere has one cause.
    const doubt = isUnmet(failure, password.sshLogin) ? failure : undefined;
    const onConsole = await expectOnConsole(context, oneSided(check(password.consoleLogin), doubt), login, true);
    if (onConsole) {
      for (const [what, wrong] of wrongLogins)
        await expectOnConsole(context, check(password.wrongRefused, `${what} on the console`), wrong, false);
      await judgeConsoleCounters(context, login);
    } else if (!dut.config.console) check(telemetry.consoleCounters).skip(withoutFeature(dut, 'console'));
    else
      check(telemetry.consoleCounters).skip(
        doubt ?? restingOn(password.consoleLogin, 'no password works on the console'),
      );

    // 4. Telemetry shows the password's version and created-on.
    await judgeLabels(lab, grant, ACCOUNT_LABEL_ROWS, doubt);

    // 5. A password of the plan's character classes works too.
    await lab.part([password.planCharacters], () => judgePlanPassword(lab, doubt, { overSsh: !failure, onConsole }));

    // 6. The password outlasts its rotation, and another rotation can start.
    await lab.part([rotate.finalizeCommits], () => judgeFinalize(lab, failure ? undefined : grant));
  },
);
