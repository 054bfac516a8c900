import { journey, orSkip, restingOn, Skip, withoutFeature } from '../../harness/kit/journey.js';
import { atConsole, type SshCredential } from '../../harness/kit/ssh.js';
import { credentialz } from './requirements.js';
import { accepted, charge, isUnmet, notLive, oneSided } from './tools/blame.js';
import { consoleLoginOf, expectOnConsole, type ConsoleLogin } from './tools/console-logins.js';
import { newGrant } from './tools/grants.js';
import { methodsChange } from './tools/host-changes.js';
import { keyLogin, Lab } from './tools/lab.js';
import { comesToRefuse, expectLogin, expectWithdrawal, offersPasswords } from './tools/logins.js';
import { judgeAccepts, judgeLoginCounter, judgeRejects } from './tools/telemetry.js';
import { establishCertificate, trust, withCa } from './tools/working-certificates.js';
import { commitAndTry, establish, refusedLogin, workingWitness, type Attempt } from './tools/working-logins.js';

const { rotate, ca, methods, telemetry } = credentialz;
const COUNTER_ROWS = [telemetry.accessAccepts, telemetry.accessRejects];
const NOT_LIVE = notLive('a password, with PUBKEY alone', 'refused', 'admitted');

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
    const username = await lab.newAccount();
    const password = await orSkip(commitAndTry(lab, 'password', username));
    const onConsole = await orSkip(workingOnConsole(lab, password));
    const certified = await orSkip(establishCertificate(lab, username));

    if (certified instanceof Skip) {
      charge(check, [ca.login], certified);
      await lab.part(COUNTER_ROWS, async () => {
        const witness = await workingWitness(lab);
        const { login } = await establish(lab, witness, await lab.newAccount());
        await judgeAccepts(lab, login);
        await judgeRejects(lab, (await newGrant(lab, witness, login.username)).login, login);
      });
    } else {
      await withCa(lab, certified.ca, async () => {
        const { login } = certified.grant;
        await expectLogin(dut, check(ca.login), login);
        await judgeAccepts(lab, login);
        await judgeRejects(lab, keyLogin(username, certified.ca.key), login);
      });
    }

    const rows = [
      methods.passwordDisabled,
      methods.consoleUnaffected,
      telemetry.consoleCounters,
      ...(certified instanceof Skip ? [] : [ca.login]),
    ];
    await lab.part(
      rows,
      async () => {
        if (isUnmet(certified, rotate.finalizeCommits)) throw certified;
        const control = certified instanceof Skip ? undefined : certified.grant.login;
        if (lab.hostLimit && !(certified instanceof Skip)) await trust(lab, certified.ca);
        await accepted(methods.passwordDisabled, 'PUBKEY alone', lab.applyToHost(methodsChange(['publickey'])));

        const hadEffect = await judgePasswordsOff(lab, password, control);
        if (control) await expectLogin(dut, check(ca.login, 'with PUBKEY alone'), control);
        const unaffected = check(methods.consoleUnaffected);
        if (onConsole instanceof Skip) unaffected.skip(onConsole);
        else if (!hadEffect)
          unaffected.skip(
            lab.hostLimit ? NOT_LIVE : restingOn(methods.passwordDisabled, 'passwords still work over SSH'),
          );
        else if (await expectOnConsole(context, unaffected, onConsole, true))
          await judgeLoginCounter(
            lab,
            telemetry.consoleCounters,
            '/system/console/state/counters',
            'access-accept',
            () => atConsole(context, onConsole),
          );
      },
      'with PUBKEY alone',
    );
    if (certified instanceof Skip) check(rotate.response).otherwiseSkip(certified);
    check(telemetry.consoleCounters).otherwiseSkip(
      onConsole instanceof Skip ? onConsole : 'no console login was made with PUBKEY alone',
    );
  },
);

async function workingOnConsole({ context, dut }: Lab, password: Attempt | Skip): Promise<ConsoleLogin> {
  if (!dut.config.console) throw withoutFeature(dut, 'console');
  if (password instanceof Skip) throw password;
  const login = consoleLoginOf(password.grant);
  if (await dut.ssh.retry(() => atConsole(context, login), Boolean)) return login;
  throw isUnmet(password.failure, credentialz.password.sshLogin)
    ? password.failure
    : refusedLogin(credentialz.password.consoleLogin, 'a committed password');
}

/** Resolves to whether the change had any effect. Without a control, the method has to be gone from the offer too. */
async function judgePasswordsOff(
  lab: Lab,
  password: Attempt | Skip,
  control: SshCredential | undefined,
): Promise<boolean> {
  const { dut, check } = lab;
  const isWithdrawn = (): Promise<boolean> => dut.ssh.retry(async () => !(await offersPasswords(dut)), Boolean);
  const working = password instanceof Skip ? password : (password.failure ?? password.grant);
  if (working instanceof Skip) {
    check(methods.passwordDisabled).skip(working);
    return isWithdrawn();
  }
  let hadEffect = false;
  for (const method of ['password', 'keyboard-interactive'] as const) {
    const disabled = oneSided(check(methods.passwordDisabled, `the ${method} method`), lab.hostLimit && NOT_LIVE);
    const login = { ...consoleLoginOf(working), method };
    if (control) hadEffect = (await expectWithdrawal(dut, disabled, login, control)) || hadEffect;
    else if (!(await comesToRefuse(dut, login))) disabled.holds(false, 'refused', 'admitted');
    else if (await isWithdrawn()) hadEffect = disabled.holds(true, 'refused', 'refused, and no longer offered');
    else disabled.skip('the method is still offered, and no certificate works as a control');
  }
  if (hadEffect && control) await judgeRejects(lab, { ...consoleLoginOf(working), method: 'password' }, control);
  return hadEffect;
}
