// An account change together with the login that proves it, so that a journey can treat all three kinds alike.
import { randomBytes } from 'node:crypto';
import type { SshCredential } from '../../../harness/kit/ssh.js';
import type { Labels } from '../../common/labels.js';
import { keysChange, passwordChange, principalsChange, type AccountChange } from './account-changes.js';
import type { GrantKind } from './basics.js';
import type { Authority } from './keys.js';
import { certificateLogin, keyLogin, type Lab } from './lab.js';

export interface Grant extends AccountChange {
  kind: GrantKind;
  login: SshCredential;
}

/** The kinds that need nothing of the host, so that either can stand in for the other. */
export type Witness = 'password' | 'key list';

export interface WitnessGrant extends Grant {
  kind: Witness;
  /** The same credential under a new version. */
  relabelled: () => AccountChange;
}

export function passwordGrant(
  lab: Lab,
  username: string,
  labels?: Labels,
): WitnessGrant & { login: { password: string } } {
  const password = lab.accounts.newPassword();
  return {
    kind: 'password',
    ...passwordChange(username, password, labels),
    login: { username, password },
    relabelled: () => passwordChange(username, password),
  };
}

export async function keyGrant(lab: Lab, username: string, labels?: Labels): Promise<WitnessGrant> {
  const key = await lab.newKey();
  return {
    kind: 'key list',
    ...keysChange({ [username]: [key] }, labels),
    login: keyLogin(username, key),
    relabelled: () => keysChange({ [username]: [key] }),
  };
}

export async function newGrant(lab: Lab, kind: Witness, username: string, labels?: Labels): Promise<WitnessGrant> {
  return (kind === 'password' ? passwordGrant : keyGrant)(lab, username, labels);
}

/** It differs from every account name, which OpenSSH would admit without any list. */
export function newPrincipal(): string {
  return `principal-${randomBytes(4).toString('hex')}`;
}

export type PrincipalGrant = Grant & { principal: string };

export function principalGrant(ca: Authority, username: string): PrincipalGrant {
  const principal = newPrincipal();
  return {
    kind: 'principal list',
    principal,
    ...principalsChange({ [username]: [principal] }),
    login: certificateLogin(ca, username, principal),
  };
}
