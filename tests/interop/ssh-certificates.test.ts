import { expect, test } from 'vitest';
import { LoginRefused } from '../../harness/clients/ssh/login-refused.js';
import { signCertificate, type CertificateFields } from '../../harness/pki/ssh-certificates.js';
import { fingerprint, publicLine, SshKeyPair } from '../../harness/pki/ssh-keys.js';
import { grant } from '../credentialz/tools/hiba.js';
import { caChange, serverKeysChange } from '../credentialz/tools/host-changes.js';
import { admits } from '../credentialz/tools/logins.js';
import { handleOn, labOn, routerFixture } from '../support/device.js';
import { sshArguments, startSshd } from '../support/openssh.js';
import { describeWith, PEERS } from '../support/peers.js';
import { Workspace } from '../support/workspace.js';

const KINDS = ['ed25519', 'ecdsa-p256', 'ecdsa-p521', 'rsa-2048'] as const;
const NOW = BigInt(Math.floor(Date.now() / 1000));

async function keysOf(kind: (typeof KINDS)[number]) {
  const [ca, host, user] = [
    await SshKeyPair.generate(kind),
    await SshKeyPair.generate(kind),
    await SshKeyPair.generate(kind),
  ];
  const valid = { validAfter: NOW - 3600n, validBefore: NOW + 3600n };
  const hostCertificate = signCertificate(ca, { ...valid, type: 'host', key: host.blob, principals: ['127.0.0.1'] });
  const certify = (principal: string, fields?: Partial<CertificateFields>, signer = ca) =>
    signCertificate(signer, { ...valid, type: 'user', key: user.blob, principals: [principal], ...fields });
  return { ca, host, user, hostCertificate, certify };
}

type Keys = Awaited<ReturnType<typeof keysOf>>;

async function sshdWith({ ca, host, hostCertificate }: Keys) {
  const workspace = new Workspace();
  const settings = [
    `TrustedUserCAKeys ${workspace.write('ca.pub', ca.line)}`,
    `HostCertificate ${workspace.write('host-cert.pub', publicLine(hostCertificate))}`,
  ];
  const { port, username } = await startSshd(workspace, settings, host);
  const trusting = (authority: SshKeyPair) => handleOn({ host: '127.0.0.1', ssh: { port, hostCas: [authority.line] } });
  return { dut: trusting(ca), trusting, username };
}

async function routerWith({ ca, host, hostCertificate }: Keys) {
  const fixture = await routerFixture();
  const hostKeys = serverKeysChange({ key: { pair: host, encoding: 'key file' }, certificate: hostCertificate });
  for (const change of [caChange({ key: { pair: ca, encoding: 'base64 word' } }), hostKeys])
    await labOn(fixture).applyToHost(change);
  return { ...fixture, username: await fixture.accounts.createBare() };
}

describeWith([PEERS.sshd], "our certificates against OpenSSH's server", () => {
  test.for(KINDS)('%s: our client logs in, and verifies the host certificate', async (kind) => {
    const keys = await keysOf(kind);
    const { dut, trusting, username } = await sshdWith(keys);
    const login = { username, key: keys.user, certificate: keys.certify(username) };
    expect((await (await dut.ssh.logIn(login)).exec('echo in')).output).toContain('in');
    expect((await dut.ssh.greeting()).hostKey).toEqual(keys.hostCertificate);
    expect(await dut.ssh.tryLogIn({ username, key: keys.user })).toBeInstanceOf(LoginRefused);
    await expect(trusting(keys.user).ssh.tryLogIn(login)).rejects.toThrow('not from a trusted CA');
  });

  test('the router admits and refuses the same certificates', async () => {
    const keys = await keysOf('ed25519');
    const { certify, user, host } = keys;
    const tampered = (certificate: Buffer) =>
      Buffer.concat([certificate.subarray(0, -1), Buffer.of(certificate.at(-1)! ^ 1)]);
    const cases: [string, boolean, (name: string) => Buffer][] = [
      ['valid', true, (name) => certify(name)],
      ['from this address', true, (name) => certify(name, { criticalOptions: { 'source-address': '127.0.0.0/8' } })],
      ['with an unknown extension', true, (name) => certify(name, { extensions: { 'other@example.com': 'x' } })],
      [
        'from another address',
        false,
        (name) => certify(name, { criticalOptions: { 'source-address': '192.0.2.0/24' } }),
      ],
      [
        'with an unknown critical option',
        false,
        (name) => certify(name, { criticalOptions: { 'other@example.com': 'x' } }),
      ],
      ['expired', false, (name) => certify(name, { validBefore: NOW - 60n })],
      ['not yet valid', false, (name) => certify(name, { validAfter: NOW + 1800n })],
      ['of the host type', false, (name) => certify(name, { type: 'host' })],
      ['for another principal', false, () => certify('someone-else')],
      ['for no principal', false, (name) => certify(name, { principals: [] })],
      ['for another key', false, (name) => certify(name, { key: host.blob })],
      ['from another CA', false, (name) => certify(name, {}, host)],
      ['with a wrong signature', false, (name) => tampered(certify(name))],
    ];
    for (const [server, { dut, username }] of Object.entries({
      sshd: await sshdWith(keys),
      router: await routerWith(keys),
    })) {
      for (const [what, isAdmitted, make] of cases) {
        expect(await admits(dut, { username, key: user, certificate: make(username) }), `${server}: ${what}`).toBe(
          isAdmitted,
        );
      }
    }
  });
});

describeWith([PEERS.ssh], "certificates with OpenSSH's client and ssh-keygen", () => {
  test.for(KINDS)('%s: ssh logs in to the router, and verifies its host certificate', async (kind) => {
    const workspace = new Workspace();
    const keys = await keysOf(kind);
    const { entry, username } = await routerWith(keys);
    workspace.write('id.pub', keys.user.line);
    // This one is minted by ssh-keygen, so the router's reader meets another writer.
    await workspace.tool('ssh-keygen', [
      '-s',
      workspace.write('ca', keys.ca.privateText),
      '-I',
      'test',
      '-n',
      username,
      '-O',
      'force-command=show version',
      'id.pub',
    ]);
    const identity = ['-o', 'BatchMode=yes', '-i', workspace.write('id', keys.user.privateText)];
    const sshTrusting = (ca: SshKeyPair) =>
      workspace.tool('ssh', [
        ...identity,
        ...sshArguments(workspace, entry, username, `@cert-authority * ${ca.line}`),
        'show clock',
      ]);
    expect(await sshTrusting(keys.ca)).toContain('Software version');
    await expect(sshTrusting(keys.user)).rejects.toThrow('Host key verification failed');
  });

  test.for(KINDS)('%s: ssh-keygen -L reads what we mint', async (kind) => {
    const workspace = new Workspace();
    const { ca, user, certify } = await keysOf(kind);
    const certificate = certify('alpha', {
      criticalOptions: { 'force-command': 'true' },
      extensions: { 'permit-pty': '', ...grant({ domain: 'example.com' }) },
    });
    const listing = await workspace.tool('ssh-keygen', [
      '-L',
      '-f',
      workspace.write('cert.pub', publicLine(certificate)),
    ]);
    for (const key of [ca, user]) expect(listing).toContain(fingerprint(key.blob).split(' ')[1]);
    expect(listing).toMatch(
      /user certificate.*Principals:\s+alpha\s+Critical Options:\s+force-command true\s+Extensions:\s+grant@hibassh.dev.*permit-pty/s,
    );
  });
});
