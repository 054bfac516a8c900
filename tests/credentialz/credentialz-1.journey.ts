import { requireAccepted } from '../../harness/journey/acceptance.js';
import { journey } from '../../harness/journey/journey.js';
import { NotTried } from '../../harness/support/errors.js';
import { expectOnConsole, judgeConsoleCounters } from './console-logins.js';
import { judgeCommit, passwordGrant } from './grants.js';
import { Lab } from './lab.js';
import { expectRefusal, fateOf, NO_PASSWORDS, offersPasswords } from './logins.js';
import { credentialz } from './requirements.js';
import { ACCOUNT_LABEL_ROWS, judgeLabels } from './telemetry.js';

const { rotate, password, telemetry } = credentialz;

export default journey(
  'Credentialz-1',
  {
    title: 'Password console login',
    needs: ['credentialz', 'ssh'],
    requirements: [
      rotate.response,
      rotate.finalizeCommits,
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
    const username = await accounts.createBare();
    const committed = passwordGrant(lab, username);
    const { login } = committed;
    const wrongLogins = Object.entries({
      'a wrong password': { username, password: accounts.newPassword() },
      'an unknown name': { ...login, username: accounts.unusedName() },
    });
    await requireAccepted(check(password.sshLogin), lab.commit(committed));

    if (await offersPasswords(dut)) {
      const outcome = await judgeCommit(lab, committed, passwordGrant(lab, username));
      if (outcome === 'lost') throw new NotTried('the password was not committed');
      check(password.sshLogin).holds(outcome === 'works', 'admitted', fateOf(outcome === 'works'));
      for (const [what, wrong] of wrongLogins)
        await expectRefusal(dut, check(password.wrongRefused, `${what} over SSH`), wrong, login);
    } else {
      for (const row of [rotate.finalizeCommits, password.sshLogin, password.wrongRefused])
        check(row).skip(NO_PASSWORDS);
    }

    if (await expectOnConsole(context, check(password.consoleLogin), login, true)) {
      for (const [what, wrong] of wrongLogins)
        await expectOnConsole(context, check(password.wrongRefused, `${what} on the console`), wrong, false);
    }
    await judgeConsoleCounters(context, login);
    await judgeLabels(lab, committed, ACCOUNT_LABEL_ROWS);
  },
);
