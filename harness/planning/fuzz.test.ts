// Whatever a device or a file holds, the suite's own parsers read it or refuse it in words of their own.
import { create } from '@bufbuild/protobuf';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { NotificationSchema } from '../../proto/gen/gnmi/gnmi_pb.js';
import { handleOn, listen } from '../../tests/support/device.js';
import { expectReadOrRefused, mutationsOf, SEEDED, textOf } from '../../tests/support/fuzz.js';
import { Workspace } from '../../tests/support/workspace.js';
import { TelnetDecoder } from '../clients/console/telnet.js';
import { escapeKey, parsePath } from '../clients/gnmi/path.js';
import { leafPaths, treeAt } from '../clients/gnmi/values.js';
import { Deframer } from '../clients/netconf/framing.js';
import { Xml } from '../clients/netconf/xml.js';
import { readOffer } from '../clients/ssh/kexinit.js';
import { visibleLines } from '../clients/terminal/terminal.js';
import { hostCertificateFlaw, signCertificate } from '../pki/ssh-certificates.js';
import { kindOf, SshKeyPair } from '../pki/ssh-keys.js';
import { strings, uint32 } from '../pki/ssh-wire.js';
import { CannotJudge, ConnectionError, UsageError } from '../support/errors.js';
import { formatInstant, parseInstant } from '../support/time.js';
import { knownKeys } from '../testbed/known-hosts.js';
import { loadTestbed } from './load-testbed.js';

const DUT = { host: '127.0.0.1', username: 'u', password: 'p' };

test('gNMI paths', async () => {
  await expectReadOrRefused(textOf('/', 'a', '[', ']', '=', '\\', ':'), parsePath, CannotJudge);
  const roundTrip = fc.property(textOf('/', '[', ']', '=', '\\'), (value) => {
    expect(parsePath(`/a[k=${escapeKey(value)}]`)).toEqual([{ name: 'a', key: { k: value } }]);
  });
  fc.assert(roundTrip, SEEDED);
});

test('gNMI updates', async () => {
  const name = fc.constantFrom('a', 'm:a', 'b', '__proto__', 'constructor', '');
  const elem = fc.array(fc.record({ name, key: fc.dictionary(name, name, { maxKeys: 1 }) }), { maxLength: 3 });
  const json = fc.oneof(
    { arbitrary: fc.json({ stringUnit: name }), weight: 9 },
    textOf('{', '}', '[', ']', '"', '\\', ':', ',', '1', '-', 'e'),
  );
  const val = json.map((text) => ({ value: { case: 'jsonIetfVal' as const, value: Buffer.from(text) } }));
  await expectReadOrRefused(
    fc.array(fc.record({ path: fc.record({ elem }), val }), { maxLength: 5 }),
    (update) => leafPaths(treeAt([], [create(NotificationSchema, { update })])),
    ConnectionError,
  );
  expect(Object.keys(Object.prototype)).toEqual([]);
});

test('terminal output', () => {
  const decoded = fc.property(fc.uint8Array({ min: 235, size: 'medium' }), (bytes) => {
    expect(new TelnetDecoder().decode(bytes).replies.length).toBeLessThanOrEqual(bytes.length);
  });
  fc.assert(decoded, SEEDED);
  const shown = fc.property(textOf('\x1b', '[', ']', '0', ';', 'm', '\x07', '\b', '\r', '\n', 'a'), (raw) => {
    for (const control of ['\x1b', '\x07', '\b', '\r']) expect(visibleLines(raw).join()).not.toContain(control);
  });
  fc.assert(shown, SEEDED);
});

test('NETCONF frames and XML', async () => {
  const deframe = (text: string) => {
    const deframer = new Deframer();
    deframer.push(Buffer.from(text));
    while (deframer.next(true) !== undefined);
  };
  await expectReadOrRefused(textOf('\n#', '\n##\n', '\n', '1', '0', '99999', 'x'), deframe, ConnectionError);
  const reply = Buffer.from(
    '<?xml version="1.0"?><a xmlns="urn:a" xmlns:b="urn:b"><b:c d="1">&lt;<![CDATA[x]]></b:c></a>',
  );
  await expectReadOrRefused(mutationsOf(reply), (bytes) => Xml.parse(bytes.toString()), ConnectionError);
});

test('KEXINIT', async () => {
  const payload = Buffer.concat([Buffer.of(20), Buffer.alloc(16), strings(...'a,b c d d e e n n  '.split(' '))]);
  const sample = Buffer.concat([Buffer.from('SSH-2.0-x\r\n'), uint32(payload.length + 1), Buffer.of(0), payload]);
  let answer: Buffer = sample;
  const { port } = await listen((socket) => socket.resume().end(answer));
  const dut = handleOn(DUT);
  // A server that hangs up would be tried again for seconds.
  dut.restraint.turnstile('ssh', { host: DUT.host, port }).isSuspended = true;
  const read = (bytes: Buffer) => {
    answer = bytes;
    return readOffer({ host: DUT.host, port }, dut);
  };
  expect((await read(sample)).keyExchange).toEqual(['a', 'b']);
  await expectReadOrRefused(mutationsOf(sample), read, ConnectionError, 200);
});

test('SSH keys and certificates', async () => {
  const ca = await SshKeyPair.generate('ed25519');
  await expectReadOrRefused(mutationsOf(ca.blob), kindOf);
  const certificate = signCertificate(ca, {
    key: ca.blob,
    type: 'host',
    principals: ['h'],
    validAfter: 0n,
    validBefore: 9n,
  });
  const flawOf = (bytes: Buffer) => hostCertificateFlaw(bytes, [ca.blob], 'h', 1n);
  expect(flawOf(certificate)).toBeUndefined();
  fc.assert(
    fc.property(mutationsOf(certificate), (bytes) => flawOf(bytes) !== undefined),
    SEEDED,
  );
});

test('times', async () => {
  await expectReadOrRefused(mutationsOf(Buffer.from('2026-01-31T23:59:59.123456789+05:30')), (bytes) =>
    parseInstant(bytes.toString()),
  );
  const roundTrip = fc.property(
    fc.bigInt(0n, 2n ** 63n),
    (instant) => parseInstant(formatInstant(instant)) === instant,
  );
  fc.assert(roundTrip, SEEDED);
});

test('known_hosts', () =>
  expectReadOrRefused(textOf('|1|', '|', '@revoked ', 'h', '*', '?', '!', ',', '[', '(', ' ', ' t k', '\n'), (text) =>
    knownKeys(text, 'h', 22),
  ));

test('testbeds', async () => {
  const workspace = new Workspace();
  const sample = `version: 1
x-a: &a { username: u, password: "p" }
duts:
  d: { <<: *a, host: 192.0.2.1, grpc: { port: 1, tls: false }, ssh: { verifyHostKey: no } }
`;
  const load = (bytes: Buffer | string) => loadTestbed(workspace.write('lab.yaml', bytes));
  expect((await load(sample)).duts).toHaveLength(1);
  await expectReadOrRefused(mutationsOf(Buffer.from(sample)), load, UsageError, 500);
});
