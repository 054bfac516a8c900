// Every credential is proved by a real SSH handshake.
import type { Dut } from '../../../harness/kit/device.js';
import { NotTried, type Judge } from '../../../harness/kit/journey.js';
import { LoginRefused, type SshCredential } from '../../../harness/kit/ssh.js';
import type { GrantKind } from './basics.js';

const NO_PASSWORDS = 'the SSH server offers neither password nor keyboard-interactive login. Allow one for the run';
const NO_KEYS = 'the SSH server does not offer publickey login. Allow it for the run';

export const NO_CONTROL = 'a credential that should work was refused, so a refusal would prove nothing';

export function fateOf(isAdmitted: boolean): string {
  return isAdmitted ? 'admitted' : 'refused';
}

/** One attempt. */
export async function admits(dut: Dut, credential: SshCredential): Promise<boolean> {
  const attempt = await dut.ssh.tryLogIn(credential);
  if (attempt instanceof LoginRefused) return false;
  await attempt.close();
  return true;
}

/** Gives a change time to reach the SSH server. */
export function comesToAdmit(dut: Dut, credential: SshCredential): Promise<boolean> {
  return dut.ssh.retry(() => admits(dut, credential), Boolean);
}

/** Gives a change time to reach the SSH server. */
export function comesToRefuse(dut: Dut, credential: SshCredential): Promise<boolean> {
  return dut.ssh.retry(async () => !(await admits(dut, credential)), Boolean);
}

/** The operator may have turned a method off, and then a refusal says nothing about the credential. */
export async function requireOffered(dut: Dut, kind: GrantKind): Promise<void> {
  const isOffered =
    kind === 'password' ? await offersPasswords(dut) : (await dut.ssh.greeting()).methods.includes('publickey');
  if (!isOffered) throw new NotTried(kind === 'password' ? NO_PASSWORDS : NO_KEYS);
}

export async function offersPasswords(dut: Dut): Promise<boolean> {
  const { methods } = await dut.ssh.greeting();
  return methods.includes('password') || methods.includes('keyboard-interactive');
}

export async function expectLogin(dut: Dut, check: Judge, credential: SshCredential): Promise<boolean> {
  const isAdmitted = await comesToAdmit(dut, credential);
  return check.holds(isAdmitted, 'admitted', fateOf(isAdmitted));
}

/** For a credential that was never valid. The control goes first, which also resets any count towards a lockout. */
export function expectRefusal(
  dut: Dut,
  check: Judge,
  credential: SshCredential,
  control: SshCredential,
): Promise<boolean> {
  return besideControl(dut, check, control, () => admits(dut, credential));
}

/** For a credential that was valid until a change, which may take a while to reach the SSH server. */
export function expectWithdrawal(
  dut: Dut,
  check: Judge,
  credential: SshCredential,
  control: SshCredential,
): Promise<boolean> {
  return besideControl(dut, check, control, async () => !(await comesToRefuse(dut, credential)));
}

async function besideControl(
  dut: Dut,
  check: Judge,
  control: SshCredential,
  attempt: () => Promise<boolean>,
): Promise<boolean> {
  if (!(await comesToAdmit(dut, control))) {
    check.skip(NO_CONTROL);
    return false;
  }
  const isAdmitted = await attempt();
  return check.holds(!isAdmitted, 'refused', fateOf(isAdmitted));
}
