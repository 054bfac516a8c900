import { journey, orSkip, Skip } from '../../harness/kit/journey.js';
import { credentialz } from './requirements.js';
import { accepted, charge, isUnmet } from './tools/blame.js';
import { expectOnConsole } from './tools/console-logins.js';
import { methodsChange } from './tools/host-changes.js';
import { keyLogin, Lab } from './tools/lab.js';
import { expectLogin } from './tools/logins.js';
import {
  judgeConsoleAccepts,
  judgeCountersWithoutCertificate,
  judgePasswordsOff,
  passwordsStillWork,
  workingOnConsole,
} from './tools/passwords-off.js';
import { judgeAccepts, judgeRejects } from './tools/telemetry.js';
import { establishCertificate, trust, withCa } from './tools/working-certificates.js';
import { commitAndTry } from './tools/working-logins.js';

const { rotate, ca, methods, telemetry } = credentialz;
const COUNTER_ROWS = [telemetry.accessAccepts, telemetry.accessRejects];
const PUBKEY_ROWS = [methods.passwordDisabled, methods.consoleUnaffected, telemetry.consoleCounters];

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
      ...COUNTER_ROWS,
      telemetry.consoleCounters,
    ],
  },
  async (context) => {
    const { dut, check } = context;
    const lab = new Lab(context, rotate.response);

    // 1. Create an account with a password, and see that it works over SSH and on the console.
    const username = await lab.newAccount();
    const password = await orSkip(commitAndTry(lab, 'password', username));
    const onConsole = await orSkip(workingOnConsole(lab, password));

    // 2. Trust a new CA, authorize a principal for the account, and sign a certificate for it.
    const certified = await orSkip(establishCertificate(lab, username));
    const certificate = certified instanceof Skip ? undefined : certified.grant.login;

    // 3. The certificate logs in, an unlisted key does not, and the counters show both.
    if (certified instanceof Skip) {
      charge(check, [ca.login], certified);
      await lab.part(COUNTER_ROWS, () => judgeCountersWithoutCertificate(lab));
    } else {
      await withCa(lab, certified.ca, async () => {
        const { login } = certified.grant;
        await expectLogin(dut, check(ca.login), login);
        await judgeAccepts(lab, login);
        await judgeRejects(lab, keyLogin(username, certified.ca.key), login);
      });
    }

    await lab.part(
      certificate ? [...PUBKEY_ROWS, ca.login] : PUBKEY_ROWS,
      async () => {
        // 4. Allow PUBKEY alone. A run that may not finalize has to trust the CA again.
        if (isUnmet(certified, rotate.finalizeCommits)) throw certified;
        if (lab.hostLimit && !(certified instanceof Skip)) await trust(lab, certified.ca);
        await accepted(methods.passwordDisabled, 'PUBKEY alone', lab.applyToHost(methodsChange(['publickey'])));

        // 5. Over SSH the password is refused, which counts as a reject. The certificate still logs in.
        const arePasswordsOff = await judgePasswordsOff(lab, password, certificate);
        if (certificate) await expectLogin(dut, check(ca.login, 'with PUBKEY alone'), certificate);

        // 6. On the console the password still logs in, which counts as an accept.
        const unaffected = check(methods.consoleUnaffected);
        if (onConsole instanceof Skip) unaffected.skip(onConsole);
        else if (!arePasswordsOff) unaffected.skip(passwordsStillWork(lab));
        else if (await expectOnConsole(context, unaffected, onConsole, true)) await judgeConsoleAccepts(lab, onConsole);
      },
      'with PUBKEY alone',
    );

    if (certified instanceof Skip) check(rotate.response).otherwiseSkip(certified);
    check(telemetry.consoleCounters).otherwiseSkip(
      onConsole instanceof Skip ? onConsole : 'no console login was made with PUBKEY alone',
    );
  },
);
