import { once } from 'node:events';
import { connect } from 'node:net';
import ssh2 from 'ssh2';
import { expect, test } from 'vitest';
import { atConsole } from '../../harness/operations/at-console.js';
import { SshKeyPair } from '../../harness/pki/ssh-keys.js';
import { undoStep } from '../../harness/safety/steps.js';
import { handleOn, listen, routerFixture } from '../support/device.js';

test("the console is reached through a terminal server's SSH port", async () => {
  const { entry, changes } = await routerFixture();
  const hostKey = await SshKeyPair.generate('ecdsa-p256');
  const terminalServer = new ssh2.Server({ hostKeys: [hostKey.privateText] }, (client) => {
    client.on('error', () => undefined);
    client.on('authentication', (login) =>
      login.method === 'password' && login.password === 'port-secret' ? login.accept() : login.reject(['password']),
    );
    client.on('session', (acceptSession) =>
      acceptSession()
        .on('pty', (accept) => accept())
        .on('shell', (accept) => {
          const channel = accept();
          channel
            .pipe(connect(entry.console!.port, entry.host))
            .on('error', () => undefined)
            .pipe(channel);
        }),
    );
  });
  const { port } = await listen((socket) => terminalServer.injectSocket(socket));
  const dut = handleOn({
    ...entry,
    console: { port, ssh: { username: 'line7', password: 'port-secret', hostKeys: [hostKey.line] } },
  });

  let version = '';
  expect(
    await atConsole({ dut, changes }, dut.config.login!, async (cli) => (version = await cli.run('show version'))),
  ).toBe(true);
  expect(version).toContain('Software version');
  expect(await atConsole({ dut, changes }, { username: 'admin', password: 'wrong' })).toBe(false);
});

test('a session that a hang-up leaves open is not taken over, but an undo ends it', async () => {
  const { entry, changes } = await routerFixture();
  // Like a real serial line, this one stays up between callers.
  const line = connect(entry.console!.port, entry.host).on('error', () => undefined);
  await once(line, 'connect');
  const { port, sockets } = await listen((socket) => socket.pipe(line, { end: false }));
  line.on('data', (data) => sockets.at(-1)?.write(data));
  const context = { dut: handleOn({ ...entry, console: { port } }), changes };
  const login = context.dut.config.login!;

  await expect(atConsole(context, login, () => Promise.reject(new Error('killed')))).rejects.toThrow('killed');
  await expect(atConsole(context, login)).rejects.toThrow('someone is logged in on the console');
  await undoStep(context.dut, { do: 'console-logout' });
  expect(await atConsole(context, login)).toBe(true);
});
