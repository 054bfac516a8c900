// An account change together with the login that proves it, so that a journey can treat all three kinds alike.
import { randomBytes } from 'node:crypto';
import { RotationBusy } from '../../harness/clients/grpc/rotation-lock.js';
import type { SshCredential } from '../../harness/clients/ssh/handshake.js';
import { keysChange, passwordChange, principalsChange, type AccountChange } from './account-changes.js';
import type { Authority } from './keys.js';
import { certificateLogin, keyLogin, type Lab } from './lab.js';
import { comesToAdmit } from './logins.js';
import { credentialz } from './requirements.js';

export interface Grant extends AccountChange {
  kind: 'password' | 'key list' | 'principal list';
  login: SshCredential;
}

export function passwordGrant(lab: Lab, username: string): Grant & { login: { password: string } } {
  const password = lab.accounts.newPassword();
  return { kind: 'password', ...passwordChange(username, password), login: { username, password } };
}

export async function keyGrant(lab: Lab, username: string): Promise<Grant> {
  const key = await lab.newKey();
  return { kind: 'key list', ...keysChange({ [username]: [key] }), login: keyLogin(username, key) };
}

/** It differs from every account name, which OpenSSH would admit without any list. */
export function newPrincipal(): string {
  return `principal-${randomBytes(4).toString('hex')}`;
}

export function principalGrant(ca: Authority, username: string): Grant {
  const principal = newPrincipal();
  return {
    kind: 'principal list',
    ...principalsChange({ [username]: [principal] }),
    login: certificateLogin(ca, username, principal),
  };
}

/**
 * Judges `finalize` after a grant was committed, with a second grant of the same kind that is only staged.
 * If the first does not work, the second tells a commit that was lost from a kind of credential that never works.
 */
export async function judgeCommit(lab: Lab, committed: Grant, next: Grant): Promise<'works' | 'lost' | 'never works'> {
  const check = lab.check(credentialz.rotate.finalizeCommits, `a ${committed.kind}`);
  const works = await comesToAdmit(lab.dut, committed.login);
  try {
    const rotation = await lab.stage(next);
    const outcome = works ? 'works' : (await comesToAdmit(lab.dut, next.login)) ? 'lost' : 'never works';
    await rotation.abandon();
    if (outcome === 'never works') check.skip('this kind of credential works neither before nor after finalize');
    else
      check.on(rotation).holds(works, 'in force after finalize', works ? 'in force' : 'in force only before finalize');
    return outcome;
  } catch (error) {
    if (error instanceof RotationBusy) check.holds(false, 'a further rotation can start', error.message);
    throw error;
  }
}
