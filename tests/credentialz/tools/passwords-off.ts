// An SSH server that allows public keys alone, and what has to work before and beside it.
import { restingOn, Skip, withoutFeature } from '../../../harness/kit/journey.js';
import { atConsole, type SshCredential } from '../../../harness/kit/ssh.js';
import { credentialz } from '../requirements.js';
import { isUnmet, notLive, oneSided } from './blame.js';
import { consoleLoginOf, type ConsoleLogin } from './console-logins.js';
import { newGrant } from './grants.js';
import type { Lab } from './lab.js';
import { comesToRefuse, expectWithdrawal, offersPasswords } from './logins.js';
import { judgeAccepts, judgeLoginCounter, judgeRejects } from './telemetry.js';
import { establish, refusedLogin, workingWitness, type Attempt } from './working-logins.js';

const { methods, telemetry } = credentialz;
const NOT_LIVE = notLive('a password, with PUBKEY alone', 'refused', 'admitted');

export async function workingOnConsole({ context, dut }: Lab, password: Attempt | Skip): Promise<ConsoleLogin> {
  if (!dut.config.console) throw withoutFeature(dut, 'console');
  if (password instanceof Skip) throw password;
  const login = consoleLoginOf(password.grant);
  if (await dut.ssh.retry(() => atConsole(context, login), Boolean)) return login;
  throw isUnmet(password.failure, credentialz.password.sshLogin)
    ? password.failure
    : refusedLogin(credentialz.password.consoleLogin, 'a committed password');
}

/** Resolves to whether the change had any effect. Without a control, the method has to be gone from the offer too. */
export async function judgePasswordsOff(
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

/** Why the console shows nothing on a device where the change had no effect. */
export function passwordsStillWork({ hostLimit }: Lab): Skip {
  return hostLimit ? NOT_LIVE : restingOn(methods.passwordDisabled, 'passwords still work over SSH');
}

export async function judgeConsoleAccepts(lab: Lab, login: ConsoleLogin): Promise<void> {
  await judgeLoginCounter(lab, telemetry.consoleCounters, '/system/console/state/counters', 'access-accept', () =>
    atConsole(lab.context, login),
  );
}

/** Where no certificate works, any other credential that does can move the SSH server's counters. */
export async function judgeCountersWithoutCertificate(lab: Lab): Promise<void> {
  const witness = await workingWitness(lab);
  const { login } = await establish(lab, witness, await lab.newAccount());
  await judgeAccepts(lab, login);
  await judgeRejects(lab, (await newGrant(lab, witness, login.username)).login, login);
}
