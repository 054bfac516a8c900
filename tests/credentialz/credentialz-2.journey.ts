import { atConsole } from '../../harness/dut/console.js';
import { requireAccepted } from '../../harness/journey/acceptance.js';
import { journey } from '../../harness/journey/journey.js';
import { expectOnConsole } from './console-logins.js';
import { passwordGrant, principalGrant } from './grants.js';
import { caChange, methodsChange } from './host-changes.js';
import { keyLogin, Lab } from './lab.js';
import { comesToAdmit, expectLogin, expectWithdrawal, offersPasswords } from './logins.js';
import { credentialz } from './requirements.js';
import { judgeAccepts, judgeRejects } from './telemetry.js';

const { rotate, ca, methods, telemetry } = credentialz;

export default journey(
  'Credentialz-2',
  {
    title: 'SSH Password Login Disallowed',
    needs: ['credentialz', 'ssh'],
    requirements: [
      rotate.response,
      ca.login,
      methods.passwordDisabled,
      methods.consoleUnaffected,
      telemetry.accessAccepts,
      telemetry.accessRejects,
    ],
  },
  async (context) => {
    const { dut, accounts, check } = context;
    const lab = new Lab(context, rotate.response);
    const username = await accounts.createBare();
    const authority = await requireAccepted(check(ca.login), lab.newAuthority());
    const [password, principal] = [passwordGrant(lab, username), principalGrant(authority, username)];
    await lab.commit(password);
    await requireAccepted(check(ca.login), lab.commit(principal));
    const workedOverSsh = (await offersPasswords(dut)) && (await comesToAdmit(dut, password.login));
    const workedOnConsole = dut.config.console !== undefined && (await atConsole(context, password.login));

    await lab.applyToHost(caChange(authority));
    await requireAccepted(check(methods.passwordDisabled), lab.applyToHost(methodsChange(['publickey'])));

    for (const method of ['password', 'keyboard-interactive'] as const) {
      const disabled = lab.onHost(check(methods.passwordDisabled, `the ${method} method`));
      if (workedOverSsh) await expectWithdrawal(dut, disabled, { ...password.login, method }, principal.login);
      else disabled.skip('the password did not work over SSH beforehand');
    }
    if (dut.config.console && !workedOnConsole)
      check(methods.consoleUnaffected).skip('the password did not work on the console beforehand');
    else await expectOnConsole(context, check(methods.consoleUnaffected), password.login, true);

    await expectLogin(dut, lab.onHost(check(ca.login)), principal.login);
    await judgeAccepts(lab, principal.login);
    await judgeRejects(lab, keyLogin(username, authority.key), principal.login);
    await lab.host.cancel();
  },
);
