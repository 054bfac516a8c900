// Files as people and their tools save them, and files that are past the limits.
import { createPrivateKey, X509Certificate } from 'node:crypto';
import { mkdirSync } from 'node:fs';
import { expect, test, vi } from 'vitest';
import { Workspace } from '../../tests/support/workspace.js';
import { newRoot, newTlsKey } from '../pki/x509.js';
import { configOf } from '../testbed/dut-config.js';
import { loadTestbed } from './load-testbed.js';

const pair = await newTlsKey('ecdsa-p256');
const [cert, key] = [(await newRoot(pair, { commonName: 'Lab' })).pem, pair.pem];
const keyObject = createPrivateKey(key);
const locked = { cipher: 'aes-256-cbc', passphrase: 'open up' };
const LOGIN = { host: '192.0.2.10', username: 'admin', password: 'secret' };

async function configFor(workspace: Workspace, dut: object) {
  return configOf((await loadTestbed(workspace.testbed({ lab: { ...LOGIN, ...dut } }))).duts[0]!.entry);
}

async function tlsFrom(files: { cert?: string | Buffer; key?: string | Buffer }, keyPassphrase?: string) {
  const workspace = new Workspace();
  const tls = {
    cert: workspace.write('cert', files.cert ?? cert),
    key: workspace.write('key', files.key ?? key),
    keyPassphrase,
  };
  const loaded = (await configFor(workspace, { grpc: { tls } })).grpc.gnmi.tls as { cert: string; key: string };
  return [loaded.cert, loaded.key];
}

const bothAs = (save: (pem: string) => string | Buffer) => ({ cert: save(cert), key: save(key) });

test.for([
  ['CRLF', bothAs((pem) => pem.replaceAll('\n', '\r\n'))],
  ['text around the block', bothAs((pem) => `Bag Attributes\n    friendlyName: x\n${pem}\ntrailer`)],
  ['indentation', bothAs((pem) => pem.replace(/^/gm, '  '))],
  ['UTF-16', bothAs((pem) => Buffer.from(`\ufeff${pem}`, 'utf16le'))],
  ['certificate and key in one file', { cert: key + cert, key: cert + key }],
  ['DER', { cert: new X509Certificate(cert).raw, key: keyObject.export({ type: 'pkcs8', format: 'der' }) }],
  ['a traditional DER key', { key: keyObject.export({ type: 'sec1', format: 'der' }) }],
] as const)('TLS files with %s read like clean ones', async ([, files]) => {
  expect(await tlsFrom(files)).toEqual(await tlsFrom({}));
});

test.for([
  ['PKCS#8', keyObject.export({ type: 'pkcs8', format: 'pem', ...locked })],
  ['traditional', keyObject.export({ type: 'sec1', format: 'pem', ...locked })],
  ['DER', keyObject.export({ type: 'pkcs8', format: 'der', ...locked })],
] as const)('an encrypted %s key opens with its passphrase, and asks for it', async ([, encrypted]) => {
  expect(await tlsFrom({ key: encrypted }, locked.passphrase)).toEqual(await tlsFrom({}));
  await expect(tlsFrom({ key: encrypted })).rejects.toThrow('key is encrypted. Give keyPassphrase');
  await expect(tlsFrom({ key: encrypted }, 'wrong')).rejects.toThrow('Check keyPassphrase');
});

test('a path may start with ~ and hold spaces', async () => {
  const [home, workspace] = [new Workspace(), new Workspace()];
  vi.stubEnv('HOME', home.folder);
  mkdirSync(home.path('my lab'));
  home.write('my lab/the ca.pem', cert);
  const { grpc } = await configFor(workspace, { grpc: { tls: { ca: '~/my lab/the ca.pem' } } });
  expect(grpc.gnmi.tls).toMatchObject({ ca: new X509Certificate(cert).toString() });
});

test.for(['2001:db8::1', '[2001:db8::1]'])('the host %s is an IPv6 address', async (host) => {
  expect((await configFor(new Workspace(), { host })).ssh.host).toBe('2001:db8::1');
});

const aliasBomb = Array.from({ length: 12 }, (_, n) => `x-${n + 1}: &a${n + 1} [${`*a${n}, `.repeat(9)}]`).join('\n');

test.for([
  ['size', `#${' '.repeat(4 * 2 ** 20)}`, 'larger than 4 MiB'],
  ['aliases', `x-0: &a0 x\n${aliasBomb}\n`, 'more than 10000'],
  ['nesting', `duts: ${'['.repeat(100)}${']'.repeat(100)}`, 'nested too deeply'],
  ['nesting, by far', `duts: ${'['.repeat(100_000)}`, 'nested too deeply'],
  ['nesting, by a loop', 'duts: &a { d: *a }', 'nested too deeply'],
] as const)('a testbed past the limit of %s is refused', async ([, content, message]) => {
  await expect(loadTestbed(new Workspace().write('lab.yaml', content))).rejects.toThrow(message);
});
