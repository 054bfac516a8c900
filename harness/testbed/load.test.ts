import { expect, test, vi } from 'vitest';
import { Workspace } from '../../tests/support/workspace.js';
import { configOf } from './dut-config.js';
import { loadTestbed } from './load.js';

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
