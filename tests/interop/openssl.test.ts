import { expect, test } from 'vitest';
import { fillerRoots, pkcs7Of } from '../../harness/pki/bundles.js';
import {
  certify,
  issue,
  newCrl,
  newRoot,
  newTlsKey,
  pemOf,
  readCsr,
  type Contents,
  type Identity,
} from '../../harness/pki/x509.js';
import { Certz, CSRSuite } from '../../proto/gen/gnsi/certz_pb.js';
import { crlEntity, entityOf, serverEntity } from '../certz/tools/entities.js';
import { familyOf, SERVER_NAME } from '../certz/tools/fixtures.js';
import { Site } from '../certz/tools/site.js';
import { SslProfile } from '../certz/tools/ssl-profile.js';
import { contextOf, routerFixture } from '../support/device.js';
import { describeWith, PEERS } from '../support/peers.js';
import { PATIENCE, Workspace } from '../support/workspace.js';

const KINDS = ['rsa-2048', 'ecdsa-p256', 'ed25519'] as const;

function verifier(workspace: Workspace) {
  return async (purpose: string, root: { pem: string }, [leaf, ...chain]: { pem: string }[], crls: string[] = []) => {
    const untrusted =
      chain.length > 0 ? ['-untrusted', workspace.write('chain.pem', chain.map(({ pem }) => pem).join(''))] : [];
    const revocation =
      crls.length > 0 ? ['-crl_check_all', '-CRLfile', workspace.write('crls.pem', crls.join(''))] : [];
    const trust = ['-no-CApath', '-no-CAstore', '-CAfile', workspace.write('root.pem', root.pem)];
    const { output } = await workspace.spawn('openssl', [
      'verify',
      '-purpose',
      purpose,
      ...trust,
      ...untrusted,
      ...revocation,
      workspace.write('leaf.pem', leaf!.pem),
    ]).ended;
    return /error \d+ at \d+ depth lookup: ?(.*)/.exec(output)?.[1] ?? output.trim().slice(-2);
  };
}

describeWith([PEERS.openssl], 'our PKI as OpenSSL reads it', () => {
  test.for(KINDS)('%s: certificates, CRLs and bundles verify', async (kind) => {
    const workspace = new Workspace();
    const verify = verifier(workspace);
    const { root, servers, clients } = await familyOf(kind, '1');
    const crl = await newCrl(root, [clients[1]]);
    expect(await verify('sslserver', root, [servers[0]])).toBe('OK');
    expect(await verify('sslclient', root, [clients[0]], [crl])).toBe('OK');
    expect(await verify('sslclient', root, [clients[1]], [crl])).toBe('certificate revoked');

    const roots = [...(await fillerRoots(await newTlsKey(kind), 300)), root.der];
    const unpacked = await workspace.tool('openssl', [
      'pkcs7',
      '-print_certs',
      '-in',
      workspace.write('bundle.p7', pkcs7Of(roots)),
    ]);
    expect(new Set(unpacked.match(/^subject=.*/gm)).size).toBe(301);
    expect(await verify('sslclient', { pem: unpacked }, [clients[0]])).toBe('OK');
    const filler = workspace.write('filler.pem', pemOf(roots[299]!, 'CERTIFICATE'));
    expect(await workspace.tool('openssl', ['verify', '-check_ss_sig', '-CAfile', filler, filler])).toContain('OK');
  });

  test("the router's CSRs verify, and so do our certificates for them from a CA of another key type", async () => {
    const workspace = new Workspace();
    const context = contextOf(await routerFixture());
    const profile = await SslProfile.add(context);
    for (const [csrSuite, caKind] of [
      [2, 'ecdsa-p256'],
      [14, 'ed25519'],
      [18, 'rsa-2048'],
      [19, 'rsa-2048'],
    ] as const) {
      const params = {
        csrSuite,
        commonName: SERVER_NAME,
        country: 'US',
        san: { dns: [SERVER_NAME], ips: ['192.0.2.1'] },
      };
      const { rotation, answer } = await context.dut.rotate(profile.rotationKind, {
        sslProfileId: profile.id,
        rotateRequest: { case: 'generateCsr', value: { params } },
      });
      await rotation.abandon();
      const csr =
        answer.rotateResponse.case === 'generatedCsr'
          ? answer.rotateResponse.value.certificateSigningRequest!.certificateSigningRequest
          : Buffer.of();
      const { output } = await workspace.spawn('openssl', [
        'req',
        '-verify',
        '-noout',
        '-text',
        '-in',
        workspace.write('csr.pem', csr),
      ]).ended;
      expect(output, CSRSuite[csrSuite]).toMatch(/verify OK/);
      expect(output).toContain(`DNS:${SERVER_NAME}, IP Address:192.0.2.1`);

      const { root } = await familyOf(caKind, '1');
      const certificate = await certify(root, (await readCsr(csr))!.publicKey, {
        usage: 'server',
        commonName: SERVER_NAME,
      });
      expect(await verifier(workspace)('sslserver', root, [certificate])).toBe('OK');
    }
    expect(
      (
        await context.dut.call(Certz.method.canGenerateCSR, {
          params: { csrSuite: CSRSuite.CSRSUITE_X509_KEY_TYPE_RSA_2048_SIGNATURE_ALGORITHM_SHA_2_256 },
        })
      ).canGenerate,
    ).toBe(false);
  });

  test('we read a CSR that OpenSSL made, and see that a changed one is forged', async () => {
    const workspace = new Workspace();
    await workspace.tool('openssl', [
      'req',
      '-new',
      '-newkey',
      'ec',
      '-pkeyopt',
      'ec_paramgen_curve:P-384',
      '-nodes',
      '-keyout',
      'key',
      '-subj',
      '/CN=edge',
      '-outform',
      'DER',
      '-out',
      'csr',
    ]);
    const der = workspace.bytes('csr');
    expect(await readCsr(der)).toMatchObject({ isSelfSigned: true, commonName: 'edge', keyType: 'ec secp384r1' });
    der.write('fake', der.indexOf('edge'));
    expect(await readCsr(der)).toMatchObject({ isSelfSigned: false });
  });
});

describeWith([PEERS.openssl], 'the router against OpenSSL', () => {
  test('s_client sees the new certificate before Finalize, and the old one after a cancel', async () => {
    const workspace = new Workspace();
    const { profile, server, home, dut } = await Site.open(contextOf(await routerFixture()));
    const port = (await dut.gnmi.leaf(`${server.state}/port`)).value!;
    const client = [
      '-cert',
      workspace.write('client.pem', home.clients[0].pem),
      '-key',
      workspace.write('client.key', home.clients[0].key.pem),
    ];
    const served = () =>
      workspace.tool('openssl', [
        's_client',
        '-connect',
        `127.0.0.1:${port}`,
        '-alpn',
        'h2',
        '-verify_return_error',
        '-CAfile',
        workspace.write('root.pem', home.root.pem),
        ...client,
      ]);
    const [a, b] = home.servers;

    expect(await served()).toContain(a.pem);
    const rotation = await profile.stage([serverEntity(b)]);
    expect(await served()).toContain(b.pem);
    await rotation.abandon();
    await expect.poll(served, PATIENCE).toContain(a.pem);
  });

  test('takes a bundle that OpenSSL packed', async () => {
    const workspace = new Workspace();
    const site = await Site.open(contextOf(await routerFixture()));
    const other = await familyOf('rsa-2048', '2');
    const pkcs7Block = await workspace.tool('openssl', [
      'crl2pkcs7',
      '-nocrl',
      '-certfile',
      workspace.write('roots.pem', site.home.root.pem + other.root.pem),
    ]);
    await site.profile.commit([entityOf({ case: 'trustBundlePkcs7', value: { pkcs7Block } })]);
    expect(await site.admits(other.clients[0])).toBe(true);
  });

  // Above 200 roots the router validates paths itself.
  test.for([0, 300])(
    'with %i other roots, admits the chains that openssl verify does and no others',
    async (fillers) => {
      const verify = verifier(new Workspace());
      const site = await Site.open(contextOf(await routerFixture()));
      const root = await newRoot(await newTlsKey('ecdsa-p256'), { commonName: 'root' });
      let count = 0;
      /** From the root down. Returns the leaf first. */
      async function chainOf(top: Identity, ...links: Partial<Contents>[]) {
        const chain: Identity[] = [];
        for (const link of links)
          chain.unshift(
            await issue(chain[0] ?? top, await newTlsKey('ecdsa-p256'), {
              usage: 'client',
              commonName: `link ${++count}`,
              ...link,
            }),
          );
        return chain;
      }
      const ca = { usage: 'ca' } as const;
      const twoLinks = await chainOf(root, ca, {});
      const [leaf, middle] = twoLinks as [Identity, Identity];
      const impostor = await newRoot(await newTlsKey('ecdsa-p256'), { commonName: 'root' });
      const cases: [string, Identity[], string[]?][] = [
        ['OK', await chainOf(root, {})],
        ['OK', await chainOf(root, { ...ca, pathLength: 1 }, ca, {})],
        ['certificate has expired', await chainOf(root, { validity: [-9, -2] })],
        ['certificate has expired', await chainOf(root, { ...ca, validity: [-9, -2] }, {})],
        ['certificate is not yet valid', await chainOf(root, { validity: [2, 9] })],
        ['invalid CA certificate', await chainOf(root, {}, {})],
        ['path length constraint exceeded', await chainOf(root, { ...ca, pathLength: 0 }, ca, {})],
        ['certificate purpose', await chainOf(root, { usage: 'server' })],
        ['self-signed certificate in certificate chain', [...(await chainOf(impostor, {})), impostor]],
        ['unable to get local issuer certificate', [leaf]],
        ['OK', twoLinks, [await newCrl(root, []), await newCrl(middle, [])]],
        ['certificate revoked', twoLinks, [await newCrl(root, []), await newCrl(middle, [leaf])]],
        ['certificate revoked', twoLinks, [await newCrl(root, [middle]), await newCrl(middle, [])]],
        ['unable to get certificate CRL', twoLinks, [await newCrl(root, [])]],
        ['CRL', twoLinks, [await newCrl(impostor, []), await newCrl(middle, [])]],
      ];

      await site.profile.fill(site.home.servers[0], [
        ...(await fillerRoots(await newTlsKey('ecdsa-p256'), fillers)),
        root.der,
      ]);
      for (const [finding, chain, crls] of cases) {
        if (crls) await site.profile.commit([crlEntity(crls)]);
        expect(await verify('sslclient', root, chain, crls)).toContain(finding);
        const { isAdmitted } = await site.server.knock({
          identity: { ...chain[0]!, pem: chain.map(({ pem }) => pem).join('') },
        });
        expect(isAdmitted, finding).toBe(finding === 'OK');
      }
    },
  );
});
