import { userInfo } from 'node:os';
import { vi } from 'vitest';
import { SshKeyPair } from '../../harness/pki/ssh-keys.js';
import type { DutEntry } from '../../harness/testbed/schema.js';
import { unusedPort } from './device.js';
import { SSHD } from './peers.js';
import { PATIENCE, type Workspace } from './workspace.js';

/** A private sshd on loopback, which admits only the user who runs the tests. */
export async function startSshd(workspace: Workspace, settings: string[], hostKey?: SshKeyPair, givenPort?: number) {
  const key = hostKey ?? (await SshKeyPair.generate('ed25519'));
  const port = givenPort ?? (await unusedPort());
  const config = [
    ...settings,
    `ListenAddress 127.0.0.1:${port}`,
    `HostKey ${workspace.write(`host-${port}`, key.privateText)}`,
    'AuthorizedKeysFile none',
    'PidFile none',
    'StrictModes no',
    'UsePAM no',
    'PasswordAuthentication no',
    'PermitUserRC no',
  ];
  const sshd = workspace.spawn(SSHD, [
    '-D',
    '-e',
    '-f',
    workspace.write(`sshd-${port}.conf`, `${config.join('\n')}\n`),
  ]);
  await vi.waitUntil(() => sshd.outputSoFar().includes('Server listening') || sshd.child.exitCode !== null, PATIENCE);
  if (sshd.child.exitCode !== null) throw new Error(sshd.outputSoFar());
  return { host: '127.0.0.1', port, hostKey: key, username: userInfo().username };
}

/** The arguments for OpenSSH's client to reach a router, trusting only `knownHost`: a key line, perhaps with a marker. */
export function sshArguments(
  workspace: Workspace,
  { host, ssh }: DutEntry,
  username: string,
  knownHost = `* ${ssh!.hostKeys![0]!}`,
) {
  const options = [
    `UserKnownHostsFile=${workspace.write('known_hosts', `${knownHost}\n`)}`,
    'GlobalKnownHostsFile=/dev/null',
    'StrictHostKeyChecking=yes',
    'IdentitiesOnly=yes',
    'IdentityAgent=none',
  ];
  return [
    '-F',
    '/dev/null',
    ...options.flatMap((option) => ['-o', option]),
    '-p',
    `${ssh!.port!}`,
    '-l',
    username,
    host!,
  ];
}
