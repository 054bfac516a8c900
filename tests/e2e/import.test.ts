import { expect, test, vi } from 'vitest';
import { parse } from 'yaml';
import { loadTestbed } from '../../harness/planning/load-testbed.js';
import { configOf } from '../../harness/testbed/dut-config.js';
import { clabNode, KNE_SERVICES, topologyData } from '../support/labs.js';
import { checksIn, CLI, Workspace } from '../support/workspace.js';

const BINDING = `options { username: "lab" password: "first-" 'secret' }
duts <
  id: "edge-1"; name: "edge1.example"; vendor: NOKIA
  options { insecure: true }
  gnmi { target: "[2001:db8::1]:57400" insecure: false timeout: 0x78 }
  gnsi { username: "security" password: "second-secret" }
  ssh { target: "192.0.2.1:2022" skip_verify: true }
  ports [{ id: "port1" pmd: PMD_OF_TOMORROW }]
  config { cli: ["a", "b"] }
>
duts { name: "core.example" options { skip_verify: true mutual_tls: true cert_file: "c.pem" } }
ates { name: "ate.example" }
`;

test("a binding imports by upstream's merge rules, with a warning for what is dropped, and loads", async () => {
  const workspace = new Workspace();
  const { code, stdout, output } = await workspace.cli('import', workspace.write('lab.binding', BINDING));
  expect(code).toBe(0);
  expect(output).not.toContain('-secret');
  for (const warning of [
    ':1: export this password as EDGE_1_PASSWORD.',
    ':5: warning: "insecure: false" does not override',
    ':8: warning: ports is dropped',
    ':9: warning: config is dropped',
    ':11: warning: certificate files are dropped',
    ':12: warning: ates is dropped',
  ])
    expect(output).toContain(warning);

  vi.stubEnv('EDGE_1_PASSWORD', 'one').stubEnv('EDGE_1_PASSWORD_2', 'two').stubEnv('CORE_EXAMPLE_PASSWORD', 'three');
  const { duts } = await loadTestbed(workspace.write('lab.yaml', stdout));
  expect(duts.map(({ name, entry }) => [name, entry.platform])).toEqual([
    ['edge-1', 'nokia-srlinux'],
    ['core.example', 'generic'],
  ]);
  const [edge, core] = duts.map(({ entry }) => configOf(entry));
  expect(edge).toMatchObject({
    grpc: {
      gnmi: { host: '2001:db8::1', port: 57400, tls: false, login: { username: 'lab', password: 'one' } },
      gnsi: { host: 'edge1.example', port: 9339, tls: false, login: { username: 'security', password: 'two' } },
      gribi: { port: 9340 },
    },
    ssh: { host: '192.0.2.1', port: 2022, verifyHostKey: false },
    profile: { deadlines: { rpc: 120 } },
  });
  expect(core!.grpc.gnmi.tls).toEqual({ verify: false });
});

test('mutual TLS keeps its files, and a mistake is named with its line', async () => {
  const workspace = new Workspace();
  const importing = (options: string) =>
    workspace.cli(
      'import',
      workspace.write('a.binding', `duts { id: "a" name: "a.example"\n options { ${options} } }`),
    );
  const { stdout } = await importing('mutual_tls: true trust_bundle_file: "ca" cert_file: "cert" key_file: "key"');
  expect(parse(stdout)).toMatchObject({
    duts: { a: { grpc: { tls: { ca: 'ca', cert: 'cert', key: 'key' }, metadataLogin: false } } },
  });
  expect(await importing('insecure: yes')).toMatchObject({
    code: 2,
    output: expect.stringContaining('a.binding:2: insecure must be true or false'),
  });
});

test('a pipe is read as -, and an error in it names the line', async () => {
  const workspace = new Workspace();
  const piping = (input: string) => workspace.spawn(process.execPath, [CLI, 'import', '-'], input).ended;
  const { code, stdout } = await piping(KNE_SERVICES);
  expect([code, parse(stdout)]).toMatchObject([0, { duts: { r1: { platform: 'nokia-srlinux' } } }]);
  expect(await piping(KNE_SERVICES.replace('192.0.2.50', 'pending'))).toMatchObject({
    code: 2,
    stdout: '',
    output: expect.stringMatching(/^<stdin>:\d+: outside_ip must be an IP address/),
  });
});

test('an imported containerlab folder whose node is `serve` runs ACCTZ-3.1, given only the password', async () => {
  const workspace = new Workspace();
  const { dut } = await workspace.serve(
    '--variation',
    'stand-in:nokia-srlinux',
    '--ca-out',
    'clab-demo/.tls/ca/ca.pem',
  );
  const srl1 = clabNode('srl1', 'nokia_srlinux', '127.0.0.1', { 57400: dut.grpc!.port!, 22: dut.ssh!.port! });
  workspace.write('clab-demo/topology-data.json', topologyData({ srl1 }));
  workspace.write('elsewhere/lab.yaml', (await workspace.cli('import', 'clab-demo')).stdout);

  workspace.env.SRL1_PASSWORD = dut.password;
  const { code, output } = await workspace.cli('run', 'elsewhere/lab.yaml', '--journey', 'ACCTZ-3.1');
  expect(code, output).toBe(0);
  expect(checksIn(workspace.report())).toContainEqual(
    expect.objectContaining({ dut: 'srl1', requirement: 'acctz.cmd.recorded', verdict: 'pass' }),
  );
});
