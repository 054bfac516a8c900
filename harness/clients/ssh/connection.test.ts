import { once } from 'node:events';
import ssh2 from 'ssh2';
import { expect, test } from 'vitest';
import { handleOn, listen } from '../../../tests/support/device.js';
import { SshKeyPair } from '../../pki/ssh-keys.js';

test("a subsystem's error output does not hold up its answer", async () => {
  const { privateText } = await SshKeyPair.generate('ed25519');
  const server = new ssh2.Server({ hostKeys: [privateText] }, (client) => {
    client.on('error', () => undefined).on('authentication', (context) => context.accept());
    client.on('session', (accept) =>
      accept().on('subsystem', (open) => {
        const channel = open();
        channel.stderr.write(Buffer.alloc(5 * 2 ** 20), () => channel.write('answer'));
      }),
    );
  });
  const { port } = await listen((socket) => server.injectSocket(socket));
  const dut = handleOn({ host: '127.0.0.1', ssh: { port, verifyHostKey: false } });
  const channel = await (await dut.ssh.logIn({ username: 'u' })).openSubsystem('netconf');
  expect(String(await once(channel, 'data'))).toBe('answer');
});
