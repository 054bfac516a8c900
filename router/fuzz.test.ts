// Whatever a client sends, the router's own parsers read it or refuse it in words of their own.
import { Readable } from 'node:stream';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { expectReadOrRefused, mutationsOf, SEEDED, textOf } from '../tests/support/fuzz.js';
import { parsePolicy } from './authz/policy.js';
import { StatusError } from './basics/status-error.js';
import { CommandError, resolve, splitLine } from './cli/command-line.js';
import { Framing } from './netconf/framing.js';
import { parseCertificate, type Certificate } from './ssh-keys/certificate.js';
import { generateKey } from './ssh-keys/keys.js';
import { matchesAddressList } from './ssh-keys/patterns.js';
import { grantsOf, optionsOf } from './ssh/hiba.js';

const uint32 = (value: number) => Buffer.of(value >>> 24, value >>> 16, value >>> 8, value);
const strings = (...parts: (string | Buffer)[]) =>
  Buffer.concat(parts.flatMap((part) => [uint32(part.length), Buffer.from(part)]));

test('command lines', () => {
  const table = [{ syntax: 'show version' }, { syntax: 'shell WORDS...' }];
  return expectReadOrRefused(
    textOf('sh', 'ow', 'ell', 'ver', ' ', '|', '"', "'"),
    (line) => splitLine(line).map((words) => resolve(table, words, true)),
    CommandError,
  );
});

test('authz policies', () => {
  const sample = '{"name":"p","allow_rules":[{"name":"r","request":{"headers":[{"key":"k","values":["*"]}]}}]}';
  expect(parsePolicy(sample).name).toBe('p');
  return expectReadOrRefused(mutationsOf(Buffer.from(sample)), (bytes) => parsePolicy(bytes.toString()), StatusError);
});

test('address patterns', () =>
  expectReadOrRefused(textOf('*', '?', '[', ']', '!', '-', '\\', ',', '192.0.2.', '1', '/', '24', '::'), (list) =>
    matchesAddressList(list, '192.0.2.1'),
  ));

test('NETCONF frames', async () => {
  const property = fc.asyncProperty(textOf('\n#', '\n##\n', '\n', '1', '0', '99999', 'x'), async (text) => {
    const framing = Object.assign(new Framing(), { isChunked: true });
    try {
      for await (const message of framing.messages(Readable.from([Buffer.from(text)])))
        expect(message.length).toBeLessThan(text.length);
    } catch (error) {
      expect(error).toEqual(new Error('the framing is broken'));
    }
  });
  await fc.assert(property, SEEDED);
});

test('SSH certificates', async () => {
  const ca = await generateKey({ type: 'ssh-ed25519' });
  const signed = Buffer.concat([
    strings('ssh-ed25519-cert-v01@openssh.com', 'nonce', Buffer.alloc(32)),
    Buffer.alloc(8),
    uint32(1),
    strings('id', strings('user')),
    Buffer.alloc(16),
    strings(strings('force-command', strings('x')), strings('permit-pty', ''), '', ca.getPublicSSH()),
  ]);
  const sample = Buffer.concat([signed, strings(strings('ssh-ed25519', ca.sign(signed)))]);
  expect(parseCertificate(sample)?.principals).toEqual(['user']);
  fc.assert(
    fc.property(mutationsOf(sample), (bytes) => parseCertificate(bytes) === undefined),
    SEEDED,
  );
});

test('HIBA grants', () => {
  const header = [0x48494241, 0x67, 1, 1, 3].map(uint32);
  const sample = Buffer.concat([...header, strings('domain', 'd', 'validity', '60', 'options', 'from="a",no-pty')]);
  const read = (bytes: Buffer) =>
    grantsOf({ extensions: new Map([['grant@hibassh.dev', bytes.toString('base64')]]) } as Certificate).map(optionsOf);
  expect(read(sample).flat()).toHaveLength(2);
  return expectReadOrRefused(mutationsOf(sample), read);
});
