import { chmodSync } from 'node:fs';
import { expect, test } from 'vitest';
import { LoginRefused } from '../../harness/clients/ssh/login-refused.js';
import { CliSession } from '../../harness/clients/terminal/cli.js';
import { SshKeyPair } from '../../harness/pki/ssh-keys.js';
import { SessionInfo_SessionStatus as SessionStatus } from '../../proto/gen/gnsi/acctz_pb.js';
import { Collector } from '../acctz/tools/collector.js';
import { lineOf } from '../acctz/tools/records.js';
import { handleOn, routerFixture } from '../support/device.js';
import { sshArguments, startSshd } from '../support/openssh.js';
import { describeWith, PEERS } from '../support/peers.js';
import { Workspace } from '../support/workspace.js';

describeWith([PEERS.ssh], "OpenSSH's client against the router", () => {
  test.for([
    { method: 'password', flags: [], command: ['sh ver'], input: '' },
    { method: 'keyboard-interactive', flags: ['-tt'], command: [], input: 'sh ver\nexit\n' },
  ])('logs in by $method, and its command is accounted', async ({ method, flags, command, input }) => {
    const workspace = new Workspace();
    const { entry, dut, accounts } = await routerFixture();
    const { username, password } = await accounts.create();
    chmodSync(workspace.write('askpass', `#!/bin/sh\necho '${password}'\n`), 0o700);
    Object.assign(workspace.env, { SSH_ASKPASS: workspace.path('askpass'), SSH_ASKPASS_REQUIRE: 'force' });

    const args = [
      ...flags,
      '-o',
      `PreferredAuthentications=${method}`,
      ...sshArguments(workspace, entry, username),
      ...command,
    ];
    expect(await workspace.tool('ssh', args, input)).toContain('Software version');

    const collector = new Collector(dut, 0n, {
      start: 0n,
      concerns: (record) => record.sessionInfo?.user?.identity === username,
    });
    await collector.until(() => collector.records.at(-1)?.sessionInfo?.status === SessionStatus.LOGOUT, 30_000);
    const events = collector.records.map((record) =>
      `${SessionStatus[record.sessionInfo!.status]} ${lineOf(record)}`.trim(),
    );
    expect(events.filter((event) => event !== 'OPERATION exit')).toEqual(['LOGIN', 'OPERATION show version', 'LOGOUT']);
  });
});

describeWith([PEERS.sshd], "our client against OpenSSH's server", () => {
  async function fixture(...settings: string[]) {
    const workspace = new Workspace();
    const key = await SshKeyPair.generate('ed25519');
    const sshd = await startSshd(workspace, [
      `AuthorizedKeysFile ${workspace.write('authorized', key.line)}`,
      ...settings,
    ]);
    const handle = (hostKey: SshKeyPair) =>
      handleOn({ host: sshd.host, ssh: { port: sshd.port, hostKeys: [hostKey.line] } });
    return { dut: handle(sshd.hostKey), handle, credential: { username: sshd.username, key } };
  }

  test('runs an exec request, and knows both ends of its socket', async () => {
    const { dut, credential } = await fixture();
    const connection = await dut.ssh.logIn(credential);
    const { suite, device } = connection.ends;
    const { output, exitStatus } = await connection.exec('echo $SSH_CONNECTION; exit 7');
    expect(output).toContain(`${suite.host} ${suite.port} ${device.host} ${device.port}`);
    expect(exitStatus).toBe(7);
  });

  test('drives a real shell on a pty', async () => {
    const { dut, credential } = await fixture("ForceCommand env PS1='lab# ' sh -i");
    const connection = await dut.ssh.logIn(credential);
    const cli = new CliSession(await connection.openTerminal(), dut.profile.cli);
    await cli.start();
    expect(await cli.run('echo $((6 * 7))')).toBe('42');
    expect(await cli.run('true')).toBe('');
    expect(await cli.run('tty')).toMatch(/^\/dev\//);
    await cli.exit();
  });

  test('tells a refused key from an unknown host', async () => {
    const { dut, handle, credential } = await fixture();
    const stranger = await SshKeyPair.generate('ed25519');
    expect(await dut.ssh.tryLogIn({ ...credential, key: stranger })).toBeInstanceOf(LoginRefused);
    await expect(handle(stranger).ssh.tryLogIn(credential)).rejects.toThrow(/host key .* is not the expected one/);
  });
});
