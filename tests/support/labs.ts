// Files in the shapes that containerlab and KNE write, and an import whose result has to load.
import { vi } from 'vitest';
import { testbedText } from '../../harness/import/common/importer.js';
import { Notes } from '../../harness/import/common/notes.js';
import { importPath } from '../../harness/import/formats.js';
import { loadTestbed } from '../../harness/planning/load-testbed.js';
import type { PlatformName } from '../../harness/platforms/built-in/index.js';
import { configOf, platformOf } from '../../harness/testbed/dut-config.js';
import { Workspace } from './workspace.js';

/** A node of the lab "demo". `published` maps a port of the container to one of the host. */
export function clabNode(name: string, kind: string, address: string, published: Record<number, number> = {}) {
  return {
    shortname: name,
    longname: `clab-demo-${name}`,
    kind,
    'mgmt-ipv4-address': address,
    'mgmt-ipv4-prefix-length': 24,
    'mgmt-ipv6-address': '',
    labels: { 'clab-topo-file': '/moved/since/demo.clab.yml' },
    'port-bindings': Object.entries(published).flatMap(([port, outside]) =>
      ['::', '0.0.0.0'].map((ip) => ({ 'host-ip': ip, 'host-port': outside, port: Number(port), protocol: 'tcp' })),
    ),
  };
}

export function topologyData(nodes: Record<string, object>) {
  return JSON.stringify({ name: 'demo', type: 'clab', 'ssh-pub-keys': null, nodes, links: [] }, undefined, 2);
}

export const KNE_SERVICES = `name:  "demo"
nodes:  {
  name:  "r1"
  config:  { vendor_data:  { [type.googleapis.com/example.Settings]:  { toggle:  true } } }
  services:  { key:  22 value:  { name:  "ssh" inside:  22 outside:  22 outside_ip:  "192.0.2.50" } }
  services:  {
    key:  9339
    value:  { name:  "port-9339" names:  "gnmi" names:  "gnsi" inside:  57400 outside:  9339 outside_ip:  "192.0.2.50" }
  }
  services:  { key:  9340 value:  { names:  ["gribi"] inside:  57401 outside_ip:  "192.0.2.50" node_port:  30123 } }
  vendor:  NOKIA
}
nodes:  {
  name:  "r2"
  type:  CISCO_XRD
  services:  { key:  2022 value:  { name:  "ssh" inside:  22 outside:  2022 outside_ip:  "192.0.2.51" } }
  services:  { key:  7000 value:  { name:  "gnmi" inside:  57400 outside:  7000 outside_ip:  "192.0.2.51" } }
}
nodes:  {
  name:  "otg"
  vendor:  KEYSIGHT
  services:  { key:  50051 value:  { name:  "gnmi" outside:  50051 outside_ip:  "192.0.2.52" } }
}
nodes:  { name:  "pc" vendor:  HOST }
links:  { a_node:  "r1" a_int:  "e1-1" z_node:  "r2" z_int:  "eth1" }
`;

/** Each password is loaded as the name of its variable. */
export async function imported(path: string, platform?: PlatformName) {
  const notes = new Notes();
  const text = testbedText(importPath(path, { platform, notes }));
  for (const [, name] of text.matchAll(/\$\{(\w+_PASSWORD\w*)\}/g)) vi.stubEnv(name!, name);
  const { duts } = await loadTestbed(new Workspace().write('imported.yaml', text));
  return {
    text,
    said: notes.lines().join('\n'),
    duts: Object.fromEntries(
      duts.map(({ name, entry }) => [name, { platform: platformOf(entry), ...configOf(entry) }]),
    ),
  };
}
