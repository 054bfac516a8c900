import { expect, test } from 'vitest';
import { SshKeyPair } from '../../harness/pki/ssh-keys.js';
import { routerFixture, unusedPort } from '../support/device.js';
import { startSshd } from '../support/openssh.js';
import { describeWith, PEERS } from '../support/peers.js';
import { requirementsWith, Workspace } from '../support/workspace.js';

async function labBehindSshd(...settings: string[]) {
  const workspace = new Workspace();
  const key = await SshKeyPair.generate('ed25519');
  const authorized = `AuthorizedKeysFile ${workspace.write('authorized', `${key.line}\n`)}`;
  const { hostKey, ...sshd } = await startSshd(workspace, [authorized, ...settings]);
  const { entry } = await routerFixture();
  const jumpHost = { ...sshd, key: workspace.write('id', key.privateText), hostKeys: [hostKey.line] };
  const run = (changes: object, ...journeys: string[]) =>
    workspace.cli(
      'run',
      workspace.testbed({ lab: { ...entry, jumpHost, ...changes } }),
      ...journeys.map((id) => `--journey=${id}`),
    );
  return { workspace, entry, jumpHost, run };
}

describeWith([PEERS.sshd], "OpenSSH's sshd as a jump host", () => {
  test('carries gRPC, SSH, HTTPS, the console, spare servers and dropped connections', async () => {
    const { workspace, run } = await labBehindSshd();
    const { code, output } = await run({}, 'acctz-3.1', 'credentialz-1', 'certz-x6');
    expect(code, output).toBe(0);
    expect(workspace.report().duts[0]!.journeys.map(({ verdict }) => verdict)).toEqual(['pass', 'pass', 'pass']);
    expect(requirementsWith('skip', workspace.report())).toContain('acctz.session.remote-port');
  });

  test('is really in the way, and what it refuses is named', async () => {
    const { entry, jumpHost, run } = await labBehindSshd('PermitOpen none');
    const cases = [
      [{}, /the jump host could not connect .* allows TCP forwarding/],
      [{ jumpHost: { ...jumpHost, key: undefined, password: 'wrong-one' } }, /the jump host \S+ refused the login/],
      [{ jumpHost: { ...jumpHost, hostKeys: entry.ssh!.hostKeys } }, /is not the expected one.* jumpHost.hostKeys/],
      [{ jumpHost: { ...jumpHost, port: await unusedPort() } }, /the jump host: .* connection was refused/],
    ] as const;
    for (const [changes, cause] of cases) {
      const { code, output } = await run(changes, 'acctz-3.1');
      expect(output).toMatch(cause);
      expect(code).toBe(3);
    }
  });
});
