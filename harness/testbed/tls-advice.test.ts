import { once } from 'node:events';
import { createSecureServer, type SecureServerOptions } from 'node:http2';
import type { AddressInfo } from 'node:net';
import { expect, onTestFinished, test } from 'vitest';
import { gNMI } from '../../proto/gen/gnmi/gnmi_pb.js';
import { handleOn } from '../../tests/support/device.js';
import { httpsRequest } from '../clients/web/https.js';
import { issue, newRoot, newTlsKey, type Contents } from '../pki/x509.js';
import { messageOf } from '../support/errors.js';
import type { TlsEntry } from './schema.js';

const root = await newRoot(await newTlsKey('ecdsa-p256'), { commonName: 'Factory CA' });

async function deviceWith(contents: Partial<Contents>, options: SecureServerOptions = {}) {
  const { pem, key } = await issue(root, await newTlsKey('ecdsa-p256'), {
    commonName: 'box',
    usage: 'server',
    ...contents,
  });
  const server = createSecureServer({ cert: pem, key: key.pem, allowHTTP1: true, ...options }, (_request, response) => {
    response
      .writeHead(200, { 'content-type': 'application/grpc' })
      .addTrailers({ 'grpc-status': 5, 'grpc-message': 'reached' });
    response.end(Buffer.alloc(5));
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void server.close());
  const { port } = server.address() as AddressInfo;
  const dutOf = (tls: TlsEntry) => handleOn({ host: '127.0.0.1', grpc: { port, tls, metadataLogin: false } });
  return {
    overGrpc: (tls: TlsEntry) => dutOf(tls).call(gNMI.method.capabilities, {}).then(String, messageOf),
    overHttps: (tls: TlsEntry) =>
      httpsRequest({ host: '127.0.0.1', port, tls }, { username: 'u', password: 'p' }, { path: '/' }, dutOf(tls)).then(
        () => 'reached',
        messageOf,
      ),
  };
}

function settingIn(advice: string) {
  const [, key = '', value = ''] = /[Ss]et \w+\.tls\.(serverName|fingerprint|legacy) to ([^\s,]+)/.exec(advice) ?? [];
  return { [key]: value === 'true' || value };
}

const OLD_TLS = { minVersion: 'TLSv1', maxVersion: 'TLSv1.1', ciphers: 'DEFAULT:@SECLEVEL=0' } as const;

test.for<[string, Partial<Contents>, RegExp, SecureServerOptions?]>([
  ['has expired', { validity: [-20, -10] }, /\(CN=box\) has expired: it is for .* to .*Renew it/],
  ['is not valid yet', { validity: [10, 20] }, /is not valid yet/],
  ['has only a common name', { commonName: 'box.example.com' }, /another name \(box.example.com\)/],
  ['has a wildcard', { dnsName: '*.example.com' }, /serverName to any.example.com/],
  ['has a common name that is no host name', { commonName: 'Self signed' }, /No name would match/],
  ['is for clients', { usage: 'client' }, /not trusted \(INVALID_PURPOSE\).*Replace it/],
  ['comes with old TLS', { commonName: '127.0.0.1' }, /too old or weak/, OLD_TLS],
])('the advice on a certificate that %s works when it is followed', async ([, contents, words, options]) => {
  const device = await deviceWith(contents, options);
  for (const reach of [device.overGrpc, device.overHttps]) {
    const given = { ca: root.pem, verify: !options };
    const advice = await reach(given);
    expect(advice).toMatch(words);
    expect(await reach({ ...given, ...settingIn(advice) })).toContain('reached');
  }
});

test('a pinned certificate is the only one that is trusted', async () => {
  const device = await deviceWith({ dnsName: 'box' });
  const given = { ca: root.pem, serverName: 'box' };
  expect(await device.overGrpc(given)).toContain('reached');
  expect(await device.overGrpc({ serverName: 'box' })).toMatch(/issued by CN=Factory CA. Set grpc.tls.ca/);
  for (const reach of [device.overGrpc, device.overHttps])
    expect(await reach({ ...given, fingerprint: 'ab'.repeat(32) })).toContain('is not the pinned one');
});
