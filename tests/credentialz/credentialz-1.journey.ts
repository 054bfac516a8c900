import { answerText, RpcError } from '../../harness/kit/grpc.js';
import { journey, restingOn, withoutFeature, type Skip } from '../../harness/kit/journey.js';
import { planPassword } from './cases/password-cases.js';
import { credentialz } from './requirements.js';
import { passwordChange } from './tools/account-changes.js';
import { charge, isUnmet, oneSided, orDeclined } from './tools/blame.js';
import { consoleLoginOf, expectOnConsole, judgeConsoleCounters } from './tools/console-logins.js';
import { Lab } from './tools/lab.js';
import { expectLogin, expectRefusal } from './tools/logins.js';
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
    const username = await lab.newAccount();
    const { grant, failure } = await commitAndTry(lab, 'password', username);
    const login = consoleLoginOf(grant);
    const wrongLogins = Object.entries({
      'the wrong password of the plan': { username, password: 'password' },
      'an unknown name': { ...login, username: await accounts.unusedName() },
    });

    if (failure) charge(check, [password.sshLogin, password.wrongRefused], failure, 'over SSH');
    else {
      await expectLogin(dut, check(password.sshLogin), login);
      for (const [what, wrong] of wrongLogins)
        await expectRefusal(dut, check(password.wrongRefused, `${what} over SSH`), wrong, login);
    }

    // A password that works nowhere has one cause.
    const doubt = isUnmet(failure, password.sshLogin) ? failure : undefined;
    const onConsole = await expectOnConsole(context, oneSided(check(password.consoleLogin), doubt), login, true);
    if (onConsole) {
      for (const [what, wrong] of wrongLogins)
        await expectOnConsole(context, check(password.wrongRefused, `${what} on the console`), wrong, false);
      await judgeConsoleCounters(context, login);
    } else
      check(telemetry.consoleCounters).skip(
        dut.config.console
          ? (doubt ?? restingOn(password.consoleLogin, 'no password works on the console'))
          : withoutFeature(dut, 'console'),
      );
    await judgeLabels(lab, grant, ACCOUNT_LABEL_ROWS, doubt);
    await lab.part([password.planCharacters], () => judgePlanPassword(lab, doubt, { overSsh: !failure, onConsole }));
    await lab.part([rotate.finalizeCommits], () => judgeFinalize(lab, failure ? undefined : grant));
  },
);

/** It follows an ordinary password, which has shown where passwords work at all. */
async function judgePlanPassword(
  lab: Lab,
  doubt: Skip | undefined,
  works: { overSsh: boolean; onConsole: boolean },
): Promise<void> {
  if (doubt) throw doubt;
  const { dut, accounts, check } = lab;
  const subject = "a password with the plan's symbols and a space";
  const login = { username: await lab.newAccount(), password: dut.secrets.add(planPassword(accounts.newPassword())) };
  const answer = await orDeclined(lab.commit(passwordChange(login.username, login.password)));
  const isRejected = answer instanceof RpcError;
  if (!check(password.planCharacters).holds(!isRejected, 'accepted', isRejected ? answerText(answer) : 'accepted'))
    return;
  if (works.overSsh && !(await expectLogin(dut, check(password.sshLogin, subject), login))) return;
  if (works.onConsole) await expectOnConsole(lab.context, check(password.consoleLogin, subject), login, true);
}
