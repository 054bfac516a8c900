import { expect, test, vi } from 'vitest';
import { Workspace } from '../../tests/support/workspace.js';
import { configOf } from '../testbed/dut-config.js';
import { loadTestbed } from './load-testbed.js';

const EDGE = 'version: 1\nduts:\n  edge1:\n    host: 192.0.2.10\n    username: admin\n    password: secret\n';

async function load(content: string | Buffer) {
  const { duts } = await loadTestbed(new Workspace().write('lab.yaml', content));
  return configOf(duts[0]!.entry);
}

test('a service inherits the gRPC settings, and a profile can be overridden key by key', async () => {
  const { grpc, profile } = await load(
    `${EDGE}    grpc: { port: "57400", tls: false, gnsi: { port: 57401 } }\n    profile: { deadlines: { rpc: 5 } }\n`,
  );
  expect(grpc.gnmi).toEqual({
    host: '192.0.2.10',
    port: 57400,
    tls: false,
    login: { username: 'admin', password: 'secret' },
  });
  expect(grpc.gnsi).toEqual({ ...grpc.gnmi, port: 57401 });
  expect(profile.deadlines).toMatchObject({ rpc: 5, records: 60 });
});

test('a profile file overrides the platform, and the testbed overrides the file', async () => {
  const file = new Workspace().write('mine.yaml', 'cli: { exit: logout, setUp: [nopager] }\nports: { ssh: 2022 }\n');
  const { profile, ssh } = await load(
    `${EDGE}    platform: Arista-EOS\n    profileFile: ${file}\n    profile: { cli: { exit: bye } }\n`,
  );
  expect(profile.cli).toMatchObject({
    exit: 'bye',
    setUp: ['nopager'],
    denial: expect.stringContaining('Authorization'),
  });
  expect([ssh.port, profile.ports.gnmi]).toEqual([2022, 6030]);
});

test('a mistake in a profile file is named with that file and its line', async () => {
  const file = new Workspace().write('mine.yaml', 'cli:\n  promt: x\n');
  await expect(load(`${EDGE}    profileFile: ${file}\n`)).rejects.toThrow('mine.yaml:2: cli.promt is not a known key');
});

test.for(['007', '1e3', 'true', '0x10'])('the password %s stays as typed', async (password) => {
  expect((await load(EDGE.replace('secret', password))).login?.password).toBe(password);
});

test('a value can come from the environment, where it is not read as YAML', async () => {
  vi.stubEnv('EDGE_PASSWORD', 'a: #b');
  expect((await load(EDGE.replace('secret', '${EDGE_PASSWORD}'))).login?.password).toBe('a: #b');
});

test.for([
  ['a byte-order mark', Buffer.from(`\ufeff${EDGE}`)],
  ['UTF-16', Buffer.from(`\ufeff${EDGE}`, 'utf16le')],
  ['CRLF', EDGE.replaceAll('\n', '\r\n')],
  [
    'merge keys',
    'version: 1\nx-login: &login { username: admin, password: secret }\nduts:\n  edge1: { <<: *login, host: 192.0.2.10 }\n',
  ],
] as const)('a file with %s reads like a clean one', async ([, content]) => {
  expect(await load(content)).toEqual(await load(EDGE));
});

test.for([
  [`${EDGE}    gprc: {}\n`, 'lab.yaml:7: duts.edge1.gprc is not a known key. Did you mean "grpc"?'],
  [`${EDGE}    accounts: { admin: { username: admin, password: x } }\n`, "is the testbed's own account"],
  [`${EDGE}    container: {}\n`, 'container.image is missing'],
  [`${EDGE}    container: { image: x }\n`, 'host cannot be set for a container'],
  [`${EDGE}    jumpHost: { host: 192.0.2.1, username: u, key: lab.yaml }\n`, 'jumpHost.key must be an SSH private key'],
  [
    `${EDGE}    grpc:\n      tls: { cs: x }\n`,
    'lab.yaml:8: duts.edge1.grpc.tls.cs is not a known key. Did you mean "ca"?',
  ],
  [`${EDGE}    ssh: { port: 70000 }\n`, 'lab.yaml:7: duts.edge1.ssh.port must be a port number from 1 to 65535.'],
  [`${EDGE}    platform: generik\n`, 'duts.edge1.platform is not a known value. Did you mean "generic"?'],
  [`${EDGE}    grpc: { tls: { ca: none.pem } }\n`, 'duts.edge1.grpc.tls.ca names a file that cannot be read'],
  [`${EDGE}    grpc: { tls: { ca: lab.yaml } }\n`, 'duts.edge1.grpc.tls.ca holds no X.509 certificate'],
  [`${EDGE}    deviations: [{ requirement: acctz.authz.denny, reason: x }]\n`, 'Did you mean "acctz.authz.deny"?'],
  [`${EDGE}    embedded: {}\n`, 'duts.edge1.host cannot be set for an embedded router'],
  [`${EDGE}\tssh: {}\n`, 'lab.yaml:7: this is not valid YAML (tab as indent). Indent with spaces.'],
  [
    EDGE.replace('secret', '${NOT_SET_ANYWHERE}'),
    'lab.yaml:6: duts.edge1.password needs the environment variable NOT_SET_ANYWHERE',
  ],
  [
    EDGE.replace('192.0.2.10', '192.0.2.10:22'),
    'duts.edge1.host must be a host name or an IP address, without a port.',
  ],
  [EDGE.replace(/ +host.*\n/, ''), 'lab.yaml:3: duts.edge1.host is missing.'],
  [EDGE.replace('version: 1', 'version: 2'), 'needs a newer release'],
  ['', 'lab.yaml:1: the file must be a mapping'],
] as const)('case %#: an error names the place and the cure', async ([content, message]) => {
  await expect(load(content)).rejects.toThrow(message);
});

test('a syntax error does not quote the password beside it', async () => {
  const error = await load(EDGE.replace('secret', '"hunter2')).catch(String);
  expect(error).toContain('not valid YAML');
  expect(error).not.toContain('hunter2');
});

test.for([
  [EDGE.replace('host: ', 'host:\u00a0'), 'lab.yaml:4: column 10 has a non-breaking space (U+00A0)'],
  [EDGE.replace('host:', 'host\u00a0:'), 'lab.yaml:4: column 9 has a non-breaking space'],
  [EDGE.replace('duts:', 'duts:\u00a0'), 'lab.yaml:2: column 6 has a non-breaking space'],
  [EDGE.replace('  edge1', '\u2003\u2003edge1'), 'lab.yaml:3: column 1 has a typographic space (U+2003)'],
  [EDGE.replace('host', 'h\u043est'), 'Line 4 has a Cyrillic letter (U+043E) in column 6'],
  [EDGE.replace('username', 'user\u00adname'), 'Line 5 has a soft hyphen'],
  [EDGE.replace('username: ', 'username\uff1a'), 'Line 5 has a full-width character (U+FF1A)'],
  [`${EDGE}    ssh:\n      port\uff1a22\n`, 'Line 8 has a full-width character'],
  [`${EDGE}    platform: arista\u2013eos\n`, 'Line 7 has a typographic dash (U+2013)'],
  [Buffer.from(EDGE.replace('secret', 's\xe9cret'), 'latin1'), 'lab.yaml:6: the character in column 16 is not UTF-8'],
  [Buffer.from(EDGE.replace('secret', '"a # \xe9"'), 'latin1'), 'lab.yaml:6: the character in column 20'],
  [Buffer.from(EDGE.replace('secret', '|\n      # \xe9'), 'latin1'), 'lab.yaml:7: the character in column 9'],
] as const)('case %#: a character that is not what it seems is named, with its line', async ([content, message]) => {
  await expect(load(content)).rejects.toThrow(message);
});

test.for([
  [
    'a comment in Windows-1252',
    Buffer.from(`# Z\xfcrich\n${EDGE.replace('secret', 'secret # \x93old\x94')}`, 'latin1'),
  ],
  ['odd characters in a comment', `# lab:\u00a0\u201cA\u201d\u200b\n${EDGE}`],
  [
    'a pasted reason',
    `${EDGE}    deviations:\n      - requirement: acctz.authz.deny\n        reason: \u201cLater\u201d\u00a0\n`,
  ],
] as const)('%s does no harm', async ([, content]) => {
  expect(await load(content)).toEqual(await load(EDGE));
});

test.for([
  ['"a\u00a0"', 'a\u00a0'],
  ['a\u00a0\u2013\u043f', 'a\u00a0\u2013\u043f'],
])('case %#: a password may hold odd characters on purpose', async ([typed, password]) => {
  expect((await load(EDGE.replace('secret', typed!))).login?.password).toBe(password);
});

test.for([
  [EDGE.replace('secret', 'secret\u200b'), 'lab.yaml:6: column 21 has a zero-width space (U+200B)'],
  [EDGE.replace('secret', 'secret\u00a0# old'), 'lab.yaml:6: column 21 has a non-breaking space'],
  [EDGE.replace('secret', '\u201csecret\u201d'), 'lab.yaml:6: column 15 has a typographic quote (U+201C)'],
] as const)(
  'case %#: a testbed that is valid all the same opens as before, with a warning',
  async ([content, message]) => {
    const { warnings, duts } = await loadTestbed(new Workspace().write('lab.yaml', content));
    expect(warnings).toEqual([expect.stringContaining(message)]);
    expect(content).toContain(`password: ${duts[0]!.entry.password!}\n`);
  },
);
