// Somebody else's SSH client, which knows the host's key and makes one attempt.
import ssh2 from 'ssh2';
import { signKeyAttempts } from '../../../harness/clients/ssh/ssh2-internals.js';
import type { SshKeyPair } from '../../../harness/pki/ssh-keys.js';
import type { DutDescription } from '../../../router/assembly/router.js';
import { PATIENCE } from '../workspace.js';

type Credential = { password: string } | { key: SshKeyPair; certificate?: Buffer };

/** Resolves to "admitted", "refused", or what else went wrong. */
export function sshLogin({ host, ssh }: DutDescription, username: string, credential: Credential) {
  const client = new ssh2.Client();
  return new Promise<string>((resolve) => {
    client.once('ready', () => resolve('admitted')).once('close', () => resolve('closed'));
    client.on('error', ({ level, message }) => resolve(level === 'client-authentication' ? 'refused' : message));
    client.connect({
      host,
      port: ssh.port,
      username,
      readyTimeout: PATIENCE.timeout,
      hostVerifier: (key: Buffer) => ssh.hostKeys.some((line) => line.endsWith(` ${key.toString('base64')}`)),
      ...('password' in credential
        ? { ...credential, authHandler: ['password'] }
        : { privateKey: credential.key.privateText, authHandler: ['publickey'] }),
    });
    client.setNoDelay(true);
    // ssh2 cannot present a certificate by itself.
    if ('key' in credential && credential.certificate) signKeyAttempts(client, credential);
  }).finally(() => client.end());
}
