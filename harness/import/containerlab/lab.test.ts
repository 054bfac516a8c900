import { readFileSync } from 'node:fs';
import { networkInterfaces, type NetworkInterfaceInfo } from 'node:os';
import { beforeEach, expect, test, vi } from 'vitest';
import { parse, stringify } from 'yaml';
import { clabNode, imported, topologyData } from '../../../tests/support/labs.js';
import { Workspace } from '../../../tests/support/workspace.js';
import { SshKeyPair } from '../../pki/ssh-keys.js';
import { newRoot, newTlsKey } from '../../pki/x509.js';

vi.mock(import('node:os'), async (original) => ({ ...(await original()), networkInterfaces: vi.fn() }));
beforeEach(() => {
  vi.unstubAllEnvs();
  vi.mocked(networkInterfaces).mockReturnValue({});
});

const key = await newTlsKey('ecdsa-p256');
const [root, otherRoot] = [await newRoot(key, { commonName: 'Lab' }), await newRoot(key, { commonName: 'Own' })];
const NODES = {
  'srl-1': clabNode('srl-1', 'nokia_srlinux', '192.0.2.4'),
  eos: clabNode('eos', 'ceos', '192.0.2.5'),
  pc: clabNode('pc', 'linux', '192.0.2.6'),
};
const CONTAINERS = Object.values(NODES).map((node) => ({
  lab_name: 'demo',
  labPath: 'demo.clab.yml',
  name: node.longname,
  kind: node.kind,
  state: 'running',
  ipv4_address: `${node['mgmt-ipv4-address']}/24`,
  ipv6_address: 'N/A',
}));

function deployed(nodes: Record<string, object> = NODES, topology: object = {}, rest: object = {}) {
  const workspace = new Workspace();
  workspace.write('demo.clab.yml', stringify({ name: 'demo', topology, ...rest }));
  workspace.write('clab-demo/topology-data.json', topologyData(nodes));
  workspace.write('clab-demo/.tls/ca/ca.pem', root.pem);
  return Object.assign(workspace, { imported: (name = 'clab-demo') => imported(workspace.path(name)) });
}

const onlyNode = async (node: object) => (await deployed({ r: node }).imported()).duts.r!;
const trusting = ({ pem }: { pem: string }) => ({ ca: expect.stringContaining(pem.trim()) as unknown });

test('a folder gives its routers, with the CA, and says what is left out and what to switch on', async () => {
  const { duts, said } = await deployed().imported();
  expect(Object.keys(duts)).toEqual(['srl-1', 'eos']);
  expect(duts['srl-1']).toMatchObject({
    platform: 'nokia-srlinux',
    login: { username: 'admin', password: 'SRL_1_PASSWORD' },
    grpc: { gnsi: { host: '192.0.2.4', port: 57400, tls: trusting(root) } },
    ssh: { host: '192.0.2.4', port: 22, verifyHostKey: false },
    profile: { limits: { rpcsPerMinute: 65_000 } },
    addressTranslation: undefined,
  });
  expect(duts.eos).toMatchObject({ platform: 'arista-eos', grpc: { gnsi: { port: 6030, tls: false } } });
  expect(said).toMatch(/topology-data.json:\d+: note: pc is left out/);
  expect(said).toMatch(/note: eos: .*not gNSI[^]*management api gnsi[^]*service acctz/);
});

test.for([
  ['the topology', 'demo.clab.yml', undefined],
  ['the folder of the topology', '.', undefined],
  ['topology-data.json', 'clab-demo/topology-data.json', undefined],
  ['inspect up to 0.30', 'out', CONTAINERS],
  ['inspect up to 0.67', 'out', { containers: CONTAINERS }],
  ['inspect from 0.68', 'out', { demo: CONTAINERS }],
] as const)('%s gives what the folder gives', async ([, name, content]) => {
  const lab = deployed();
  if (content) lab.write(name, JSON.stringify(content));
  expect((await lab.imported(name)).text).toBe((await lab.imported()).text);
});

test('the folder is found under CLAB_LABDIR_BASE, by a name from the environment, and for a template', async () => {
  const [lab, elsewhere] = [deployed(), new Workspace()];
  vi.stubEnv('CLAB_LABDIR_BASE', lab.folder).stubEnv('PART', 'de');
  const named = elsewhere.write('a.yml', 'name: ${PART}${NOT_SET_ANYWHERE:=mo}\ntopology: {}\n');
  expect((await imported(named)).duts).toHaveProperty('eos');

  const template = elsewhere.write('b.gotmpl', 'name: {{ .name }}\ntopology:\n{{- range .nodes }}\n');
  lab.write(
    'clab-demo/topology-data.json',
    topologyData({ r: { ...NODES.eos, labels: { 'clab-topo-file': template } } }),
  );
  expect((await imported(template)).duts).toHaveProperty('r');
});

test('inspect alone gives short names for each prefix, and long ones where two labs have the same', async () => {
  const container = (name: string, state = 'running') => ({ name, state, kind: 'srl', ipv6_address: '2001:db8::4/64' });
  const all = {
    one: ['clab-one-a', 'my-lab-one-b', 'one-c', 'd'].map((name) => container(name)),
    two: [container('clab-two-a'), container('clab-two-e', 'exited')],
  };
  const { duts, said } = await imported(new Workspace().write('out', JSON.stringify(all)));
  expect(Object.keys(duts)).toEqual(['clab-one-a', 'b', 'c', 'd', 'clab-two-a']);
  expect(duts.b!.grpc.gnmi).toMatchObject({ host: '2001:db8::4', tls: { verify: false } });
  expect(said).toContain('clab-two-e is left out: its state is exited');
  expect(said).toContain('the folder clab-one is not found');
});

test.for([
  ['srl', 'nokia-srlinux', 'admin', 57400, 'nothing has to be switched on'],
  ['arista_ceos', 'arista-eos', 'admin', 6030, 'service certz'],
  ['cisco_xrd', 'cisco-iosxr', 'clab', 9339, 'aaa accounting commands'],
  ['juniper_cjunosevolved', 'juniper-evo', 'admin', 9339, 'grpc gnsi'],
  ['sonic-vm', 'sonic', 'admin', 8080, '--authz_policy_enabled'],
  ['sonic-vs', 'sonic', 'admin', 8080, 'admin is a guess'],
  ['of_tomorrow', 'generic', 'admin', 9339, 'its platform is generic'],
] as const)('the kind %s is %s', async ([kind, platform, username, port, note]) => {
  const { duts, said } = await deployed({ r: clabNode('r', kind, '192.0.2.4') }).imported();
  expect(duts.r).toMatchObject({ platform, login: { username }, grpc: { gnsi: { port } } });
  expect(said).toContain(note);
});

test('--platform goes to routers with no profile, else to all routers, else to the hosts', async () => {
  const platformsOf = async (...kinds: string[]) => {
    const lab = deployed(Object.fromEntries(kinds.map((kind) => [kind, clabNode(kind, kind, '192.0.2.4')])));
    return Object.values((await imported(lab.folder, 'reference')).duts).map(({ platform }) => platform);
  };
  expect(await platformsOf('srl', 'rare', 'linux')).toEqual(['nokia-srlinux', 'reference']);
  expect(await platformsOf('srl', 'linux')).toEqual(['reference']);
  expect(await platformsOf('linux', 'bridge')).toEqual(['reference']);
});

test('a linux node is a router by its image, or by labels', async () => {
  expect((await onlyNode({ ...NODES.pc, image: 'localhost/gnsi-conformance-router:1' })).platform).toBe('reference');
  const settings = { platform: 'sonic', 'grpc-port': '7000', 'ssh-port': '7022', tls: 'true' };
  const labels = Object.fromEntries(
    Object.entries(settings).map(([name, value]) => [`gnsi-conformance.${name}`, value]),
  );
  expect(await onlyNode({ ...NODES.pc, labels })).toMatchObject({
    platform: 'sonic',
    grpc: { gnsi: { port: 7000, tls: trusting(root) } },
    ssh: { port: 7022 },
  });
});

test('published ports are used unless this machine is on the management network', async () => {
  const node = {
    ...clabNode('r', 'srl', '192.0.2.4', { 57400: 50001, 22: 50022 }),
    'mgmt-ipv6-address': '2001:db8::4',
  };
  expect(await onlyNode(node)).toMatchObject({
    grpc: { gnsi: { host: '127.0.0.1', port: 50001 } },
    ssh: { host: '127.0.0.1', port: 50022 },
    addressTranslation: true,
    secondHost: undefined,
  });
  const bridge = ['192.0.2.1/24', '2001:db8::1/64'].map((cidr) => ({ cidr, address: cidr.split('/')[0] }));
  vi.mocked(networkInterfaces).mockReturnValue({ br0: bridge as NetworkInterfaceInfo[] });
  expect(await onlyNode(node)).toMatchObject({
    grpc: { gnsi: { host: '192.0.2.4', port: 57400 } },
    addressTranslation: undefined,
    secondHost: '2001:db8::4',
  });
});

test("a published port is taken with its server's TLS, and one that is only declared is not taken", async () => {
  expect(await onlyNode(clabNode('r', 'srl', '192.0.2.4', { 57400: 0, 57401: 50002 }))).toMatchObject({
    grpc: { gnsi: { host: '127.0.0.1', port: 50002, tls: false } },
    ssh: { host: '192.0.2.4', port: 22 },
  });
});

test('a certificate that does not hold the address is asked for by its name', async () => {
  const lab = deployed();
  lab.write('clab-demo/.tls/srl-1/srl-1.pem', (await newRoot(key, { commonName: 'clab-demo-srl-1' })).pem);
  expect((await lab.imported()).duts['srl-1']!.grpc.gnsi.tls).toMatchObject({ serverName: 'clab-demo-srl-1' });
});

test("the CA may be the user's own or in its old place, and a broken one is not named", async () => {
  const tlsIn = async (lab: ReturnType<typeof deployed>) => (await lab.imported()).duts['srl-1']!.grpc.gnsi.tls;
  const own = deployed(NODES, {}, { settings: { 'certificate-authority': { cert: 'own.pem', key: 'own.key' } } });
  own.write('own.pem', otherRoot.pem);
  expect(await tlsIn(own)).toMatchObject(trusting(otherRoot));

  const lab = deployed();
  lab.write('clab-demo/.tls/ca/ca.pem', 'nothing');
  expect(await tlsIn(lab)).toEqual({ verify: false });
  expect((await lab.imported()).said).toContain('ca.pem holds no X.509 certificate');
  lab.write('clab-demo/ca/root/root-ca.pem', root.pem);
  expect(await tlsIn(lab)).toMatchObject(trusting(root));
  vi.stubEnv('CLAB_CA_CERT_FILE', own.path('own.pem'));
  expect(await tlsIn(lab)).toMatchObject(trusting(otherRoot));
});

test('the most specific credentials win whole, and no password is copied', async () => {
  const kinds = { a: 'xrd', b: 'xrd', c: 'xrd', d: 'ceos', e: 'xrd' };
  const lab = deployed(
    Object.fromEntries(Object.entries(kinds).map(([name, kind]) => [name, clabNode(name, kind, '192.0.2.4')])),
  );
  lab.write(
    'demo.clab.yml',
    `name: demo
topology:
  defaults: { credentials: { username: all, password: hush-3 } }
  kinds: { xrd: { credentials: { username: kind, password: hush-4 } } }
  groups: { core: { username: group, password: hush-5 } }
  nodes:
    a: { group: core, credentials: { username: node, password: hush-7 } }
    b: { group: core }
    c:
    e: { credentials: { password: hush-10 } }
`,
  );
  const { duts, said, text } = await lab.imported();
  expect(Object.values(duts).map(({ login }) => login?.username)).toEqual(['node', 'group', 'kind', 'all', 'clab']);
  for (const [name, line] of Object.entries({ A: 7, B: 5, C: 4, D: 3, E: 10 }))
    expect(said).toContain(`demo.clab.yml:${line}: export this password as ${name}_PASSWORD.`);
  expect(said + text).not.toContain('hush');
});

test.for([
  ['nornir-simple-inventory.yml', '---\neos:\n    username: ops\n    password: hush\n', 4],
  [
    'ansible-inventory.yml',
    'all:\n  children:\n    ceos:\n      vars: { ansible_user: x, ansible_password: hush }\n      hosts:\n        clab-demo-eos: { ansible_user: ops }\n',
    4,
  ],
  ['ansible-inventory.yml', 'all:\n  vars: { ansible_user: ops, ansible_password: hush }\n', 2],
] as const)('case %#: %s gives the login', async ([name, content, line]) => {
  const lab = deployed();
  lab.write(`clab-demo/${name}`, content);
  const { duts, said } = await lab.imported();
  expect(duts.eos!.login?.username).toBe('ops');
  expect(said).toContain(`${name}:${line}: export this password as EOS_PASSWORD.`);
});

test('an inventory that a password has made invalid is passed over, without showing it', async () => {
  const lab = deployed();
  lab.write('clab-demo/nornir-simple-inventory.yml', 'eos:\n    password: @hush\n');
  const { said } = await lab.imported();
  expect(said).toMatch(/warning: .*nornir-simple-inventory.yml:2: this is not valid YAML/);
  expect(said).not.toContain('hush');
});

test('identity-file is inherited by itself, and a key that would not load is left out', async () => {
  const nodes = { 'srl-1': { credentials: { username: 'ops' } }, eos: { credentials: { 'identity-file': 'gone' } } };
  const lab = deployed(NODES, { defaults: { credentials: { 'identity-file': 'keys/id' } }, nodes });
  lab.write('keys/id', (await SshKeyPair.generate('ed25519')).privateText);
  const { text, said } = await lab.imported();
  expect(parse(text)).toHaveProperty(['duts', 'srl-1', 'ssh', 'key'], lab.path('keys/id'));
  expect(parse(text)).not.toHaveProperty('duts.eos.ssh.key');
  expect(said).toMatch(/demo.clab.yml:\d+: warning: .*gone: there is no such file/);
});

test('the CI example exports the variable that its topology needs', async () => {
  const lab = new Workspace();
  lab.write('clab-gnsi/topology-data.json', topologyData({ srl: clabNode('srl', 'nokia_srlinux', '192.0.2.4') }));
  const { duts } = await imported(lab.write('srlinux.clab.yml', readFileSync('examples/ci/srlinux.clab.yml')));
  const workflow: unknown = parse(readFileSync('examples/ci/containerlab-srlinux.yaml', 'utf8'));
  expect(workflow).toHaveProperty(['jobs', 'srlinux', 'env', duts.srl!.login!.password]);
});

test('a folder with no lab, with two, or with an unfinished one is refused with the cure', async () => {
  await expect(imported(new Workspace().folder)).rejects.toThrow(/has no topology-data.json.*containerlab deploy/);
  const lab = deployed();
  lab.write('clab-other/topology-data.json', '');
  await expect(lab.imported('.')).rejects.toThrow(/several labs. Give one of .*clab-demo, .*clab-other/);
  await expect(lab.imported('clab-other')).rejects.toThrow(/topology-data.json:1: it is empty.*deploy" again/);
});
