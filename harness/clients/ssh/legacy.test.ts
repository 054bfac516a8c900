import { expect, test } from 'vitest';
import { handleOn, routerFixture } from '../../../tests/support/device.js';
import { messageOf } from '../../support/errors.js';
import { mismatchText } from './legacy.js';

test('a server with only old algorithms shows its offer, and one setting that is enough', async () => {
  const { entry } = await routerFixture({ variations: ['habit:old-ssh-algorithms'] });
  const greetingWith = (legacyAlgorithms: unknown) =>
    handleOn({ ...entry, ssh: { ...entry.ssh, legacyAlgorithms: legacyAlgorithms as [] } }).ssh.greeting();
  const advice = await greetingWith([]).then(String, messageOf);
  expect(advice).toMatch(/no key exchange that the suite allows, but only diffie-hellman-group14-sha1/);
  const names = /ssh.legacyAlgorithms to \[(.*)\]/.exec(advice)?.[1]?.split(', ');
  expect((await greetingWith(names)).methods).toContain('password');
});

test('an algorithm that no setting allows is left to the device', () => {
  const both: [string[], string[]] = [['aes128-ctr'], ['aes128-ctr']];
  const offer = { keyExchange: ['mlkem768x25519-sha256'], hostKey: ['ssh-ed25519'], encryption: both, mac: both };
  expect(mismatchText('Handshake failed: no matching key exchange algorithm', offer)).toMatch(
    /only mlkem768x25519-sha256. Enable another/,
  );
});
