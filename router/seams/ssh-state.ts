import type { CredentialState } from '../aaa/credentials.js';
import type { Router } from '../assembly/router.js';
import { wrap } from './wrap.js';

/** Makes the SSH server go by other credentials than those that the rest of the router has. */
export function sshGoesBy({ credentials, ssh }: Router, state: () => CredentialState): void {
  const seeing = <Args extends unknown[], Result>(look: (...args: Args) => Result, ...args: Args): Result => {
    const { provisional } = credentials;
    credentials.provisional = state();
    try {
      return look(...args);
    } finally {
      credentials.provisional = provisional;
    }
  };
  wrap(ssh, 'hostKeys', seeing);
  wrap(ssh.login, 'methods', seeing);
  wrap(ssh.login, 'checkPassword', seeing);
  wrap(ssh.login.keys, 'check', seeing);
}
