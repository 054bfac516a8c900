import { expect, test } from 'vitest';
import { clabNode, imported, KNE_SERVICES, topologyData } from '../../tests/support/labs.js';
import { Workspace } from '../../tests/support/workspace.js';

const importing = (content: string | Buffer) => imported(new Workspace().write('input', content));
const DATA = topologyData({ r1: clabNode('r1', 'srl', '192.0.2.4') });
const TOPOLOGY = 'name: demo\ntopology:\n  nodes:\n    r1: { kind: srl, mgmt-ipv4: 192.0.2.4 }\n';
const binding = (name: string, blocks: string) =>
  `options { username: "u" password: "p" }\nduts { id: "dut" name: "${name}" ${blocks} }`;

test('KNE: routers keep their names and are dialled at their outside ports', async () => {
  const { duts, said } = await importing(KNE_SERVICES);
  expect(Object.keys(duts)).toEqual(['r1', 'r2']);
  expect(duts.r1).toMatchObject({
    platform: 'nokia-srlinux',
    addressTranslation: true,
    login: { username: 'admin', password: 'R1_PASSWORD' },
    grpc: { gnsi: { host: '192.0.2.50', port: 9339, tls: { verify: false } }, gribi: { port: 9340 } },
  });
  expect(duts.r2).toMatchObject({
    platform: 'cisco-iosxr',
    login: { username: 'cisco' },
    grpc: { gnsi: { host: '192.0.2.51', port: 7000 } },
    ssh: { host: '192.0.2.51', port: 2022, verifyHostKey: false },
  });
  for (const note of [
    'input:13: note: r2 has no service named gnsi',
    'input:19: note: otg is left out',
    'input:24: note: pc is left out',
    'grpc-server mgmt services [ gnmi gnoi gnsi ]',
  ])
    expect(said).toContain(note);
});

test.for([
  ['vendor: ARISTA', 'arista-eos'],
  ['vendor: 4', 'juniper-evo'],
  ['vendor: SONIC', 'sonic'],
  ['type: 9', 'nokia-srlinux'],
  ['type: JUNIPER_VMX', 'generic'],
  ['vendor: OPENCONFIG', 'generic'],
  ['vendor: OF_TOMORROW', 'generic'],
])('KNE: a node with %s and only SSH is %s, with a warning', async ([field, platform]) => {
  const { duts, said } = await importing(
    `nodes { name: "r" ${field} services { key: 22 value { name: "ssh" outside_ip: "2001:db8::5" } } }`,
  );
  expect(duts.r).toMatchObject({ platform, grpc: { gnmi: { host: '2001:db8::5' } } });
  expect(said).toContain('r has no service named gnmi');
});

test('Ondatra: where the name is a label, gRPC services follow gNMI, with its options', async () => {
  const { duts, said } = await importing(
    binding('RACK7', 'gnmi { target: "192.0.2.1:25000" insecure: true } ssh { target: "192.0.2.1:5999" }'),
  );
  for (const endpoint of Object.values(duts.dut!.grpc))
    expect(endpoint).toMatchObject({ host: '192.0.2.1', port: 25000, tls: false });
  expect(said).toContain('input:2: warning: there is no target for gnoi, gnsi, gribi, p4rt, and "RACK7" seems to be');
});

test.for([
  ['rack 7', 'gnmi { target: "192.0.2.1:57400" }', '192.0.2.1:57400', '192.0.2.1', 'no target for ssh'],
  // A forwarded port: port 22 of that host is not the device's.
  ['RACK7', 'gnmi { target: "192.0.2.1:25000" }', '192.0.2.1:25000', 'RACK7', 'set host and port in ssh'],
  ['r7', 'gnmi { target: "proxy:6030" }', 'proxy:6030', 'r7', 'set host and port in ssh'],
  ['8808', 'ssh { target: "192.0.2.1:22" }', '192.0.2.1:9339', '192.0.2.1', 'The testbed has 192.0.2.1:9339'],
  [
    'r7',
    'gnmi { target: "r7:6030" }',
    'r7:9339',
    'r7',
    'gnmi is at r7:6030. If that is wrong, set host and port in grpc.gnsi',
  ],
  ['r7.example', 'gnmi { target: "192.0.2.1:6030" }', 'r7.example:9339', 'r7.example', 'gnmi is at 192.0.2.1:6030'],
  ['RACK7', '', 'RACK7:9339', 'RACK7', 'If that is only a label, set host'],
] as const)('Ondatra: %s with %j has gNSI at %s and SSH at %s', async ([name, blocks, gnsi, sshHost, warning]) => {
  const { duts, said } = await importing(binding(name, blocks));
  const { grpc, ssh } = duts.dut!;
  expect([`${grpc.gnsi.host}:${grpc.gnsi.port}`, ssh.host]).toEqual([gnsi, sshHost]);
  expect(said).toContain(warning);
});

test('Ondatra: a login that only one service completes, and a name with a hidden character, still load', async () => {
  const { duts } = await importing(
    'duts { id: "a\u200b" name: "a.example" options { username: "u" } gnmi { password: "p" } }',
  );
  expect(duts['a\u200b']!.grpc).toMatchObject({ gnmi: { login: { username: 'u' } }, gnsi: { login: undefined } });
});

test.for([
  ['UTF-16 and CRLF', Buffer.from(`\ufeff${KNE_SERVICES.replaceAll('\n', '\r\n')}`, 'utf16le')],
  ['a comment in Windows-1252', Buffer.from(`# Z\xfcrich\n${KNE_SERVICES}`, 'latin1')],
  ['non-breaking spaces', KNE_SERVICES.replaceAll(' ', '\u00a0')],
] as const)('a file with %s imports like a clean one', async ([, content]) => {
  expect((await importing(content)).text).toBe((await importing(KNE_SERVICES)).text);
});

test.for([
  ['nothing', '\n', /input:1: it is empty.*check that the lab is up/],
  ['another text', 'Dear all,\n', /input:1: .*Give an Ondatra binding, a containerlab folder/],
  ['other JSON', '{"name": "x"}', /input:1: this JSON has no nodes. Give a lab's topology-data.json/],
  ['a testbed', 'version: 1\nduts:\n  a: {}\n', /input:1: this is a testbed already/],
  ['an inventory', 'all:\n  children: {}\n', /input:1: this is an Ansible inventory. Give the containerlab folder/],
  ['a lab that is not deployed', TOPOLOGY, /input:1: the lab demo is not deployed.*Run "containerlab deploy -t/],
  ['a template', TOPOLOGY.replace('demo', '{{ .name }}'), /input:1: this topology is a template.*containerlab deploy/],
  ['a tab in a topology', TOPOLOGY.replace('    r1', '\tr1'), /input:4: this is not valid YAML.*Indent with spaces/],
  ['a topology with no name', TOPOLOGY.replace('name', 'nmae'), /input:1: name is missing. Add it/],
  ['a non-breaking space', TOPOLOGY.replace('nodes:', 'nodes:\u00a0'), /input:3: column 9 has a non-breaking space/],
  ['an empty inspect', '{}', /input:1: the lab has no containers. Run "containerlab deploy"/],
  ['an empty old inspect', 'INFO[0000] no containers found\n', /input:1: the lab has no containers/],
  ['a stopped lab', '[{"name": "r1", "kind": "srl", "state": "exited"}]', /input:1: no container.*is running. Run/],
  ['inspect --details', '{"demo": [\n{"Names": ["r1"], "Labels": {}}]}', /input:2: .*--details.*--format json/],
  ['old inspect --details', '[\n{"Names": ["r1"], "Labels": {}}]', /input:2: .*--details.*--format json/],
  ["inspect's table", '+---+\n| # | Name | Kind | State |\n', /input:1: this is a table.*--format json/],
  ["inspect's CSV", 'lab_name,labPath,absLabPath,name\n', /input:1: this is a table.*--format json/],
  ['a container with no kind', '{"demo": [\n{"name": "r1"}]}', /input:2: demo\[0\].kind is missing. Add it/],
  ['a lab with no nodes', topologyData({}), /input:5: the lab has no nodes. Add a router/],
  ['a lab with no router', DATA.replace('srl', 'linux'), /input:5: the lab has no router, only kind linux.*--platform/],
  ['a lab with no address', DATA.replace('192.0.2.4', ''), /input:5: no router .* management address. Run/],
  ['a bad address', DATA.replace('.4', '.400'), /input:10: nodes.r1.mgmt-ipv4-address must be an IP address. Correct/],
  ['a missing comma', DATA.replace('"srl",', '"srl"'), /input:10: this is not valid JSON. Check the commas/],
  ['a comment in JSON', `// my lab\n${DATA}`, /input:1: this is not valid JSON.*remove any comment/],
  ['a Markdown block', `\n\`\`\`json\n${DATA}\n\`\`\``, /input:2: this is the fence of a Markdown block. Remove/],
  ['a bare word', DATA.replace('"srl"', 'srl'), /input:9: this is not valid JSON/],
  ['cut JSON', DATA.slice(0, DATA.indexOf('"labels')), /input:12: the JSON ends too early/],
  ['typographic quotes', DATA.replace('"srl"', '\u201csrl\u201d'), /input:9: .*Line 9 has a typographic quote/],
  ['a hidden character', DATA.replace('srl', 'srl\u200b'), /input:9: nodes.r1.kind must be .*a zero-width space/],
  ['a KNE topology', KNE_SERVICES.replace(/outside_ip: +"[^"]*"/g, ''), /input:2: .*outside_ip.*kne topology service/],
  ['a KNE topology in YAML', 'name: demo\nnodes:\n- name: r1\n', /input:2: .*no addresses.*kne topology service/],
  ['an empty KNE topology', 'name: "demo"', /input:1: there are no duts and no nodes/],
  ['kne show', 'Pods:\nPod r1:\ndemo:r1 IP:192.0.2.9\n', /input:1: .*"kne show".*kne topology service/],
  ["KNE's log", `I0102 03:04:05.6 7 topo.go:1] Topology:\n${KNE_SERVICES}`, /input:1: this is a line of a log.*2>&1/],
  ['a cut KNE output', KNE_SERVICES.slice(0, 40), /input:4: .*is missing at the end of the file. Close each brace/],
  ['a doubled KNE node', KNE_SERVICES.replace('"r2"', '"r1"'), /input:13: two nodes have the same name. Rename/],
  ['a KNE port of 70000', KNE_SERVICES.replaceAll('7000', '70000'), /input:17: a service needs an outside port/],
  ['a target on port 0', binding('a', 'gnmi { target: "a:0" }'), /input:2: .*host:port/],
  ['Windows-1252', Buffer.from(binding('# \xe9', ''), 'latin1'), /input:2: the character in column 27 is not UTF-8/],
  ['a pasted binding', binding('a', 'vendor:\u200bNOKIA'), /input:2: .*Line 2 has a zero-width space/],
] as const)('%s is refused with its name, line and cure', async ([, content, message]) => {
  await expect(importing(content)).rejects.toThrow(message);
});
