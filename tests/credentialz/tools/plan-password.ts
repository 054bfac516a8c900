import { answerText, RpcError } from '../../../harness/kit/grpc.js';
import type { Skip } from '../../../harness/kit/journey.js';
import { planPassword } from '../cases/password-cases.js';
import { credentialz } from '../requirements.js';
import { passwordChange } from './account-changes.js';
import { orDeclined } from './blame.js';
import { expectOnConsole } from './console-logins.js';
import type { Lab } from './lab.js';
import { expectLogin } from './logins.js';

const { password } = credentialz;

/** It follows an ordinary password, which has shown where passwords work at all. */
export async function judgePlanPassword(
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
