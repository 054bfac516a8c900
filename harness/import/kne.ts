// The output of `kne topology service` as a testbed.
import { isIP } from 'node:net';
import { GNSI_SERVICES } from '../judging/service-rows.js';
import { profileOf, type PlatformName } from '../platforms/built-in/index.js';
import { GRPC_SERVICES } from '../testbed/dut-config.js';
import { refusal, type Duts, type Job } from './common/importer.js';
import type { TextMessage } from './common/message.js';
import type { Notes } from './common/notes.js';
import { noteSetUp, routersAmong, type LabNode, type Router, type SetUp } from './common/routers.js';
import { TextFormatError } from './common/text-format.js';

export const ASK_KNE = 'Create it, and then run: kne topology service FILE | gnsi-conformance import -';

/** The values of KNE's enums, in the order of their numbers. */
const VENDORS = `UNKNOWN HOST ARISTA CISCO JUNIPER KEYSIGHT FRR QUAGGA GOBGP NOKIA OPENCONFIG ALPINE DRIVENETS FORWARD
  IN_CLUSTER_PROXY SONIC CIENA`.split(/\s+/);
const TYPES = `UNKNOWN HOST ARISTA_CEOS JUNIPER_CEVO CISCO_CXR QUAGGA FRR JUNIPER_VMX CISCO_CSR NOKIA_SRL IXIA_TG GOBGP
  CISCO_XRD CISCO_E8000 LEMMING IN_CLUSTER_PROXY CIENA_SAOS`.split(/\s+/);

const EQUIPMENT = ['KEYSIGHT', 'IXIA_TG', 'FORWARD', 'IN_CLUSTER_PROXY'];
const HOSTS = ['UNKNOWN', 'HOST', 'FRR', 'QUAGGA', 'GOBGP'];

/** KNE knows no logins. These users are those of featureprofiles' labs. */
const SYSTEMS: { sorts: string[]; platform: PlatformName; username: string }[] = [
  { sorts: ['ARISTA', 'ARISTA_CEOS'], platform: 'arista-eos', username: 'admin' },
  { sorts: ['CISCO', 'CISCO_CXR', 'CISCO_XRD', 'CISCO_E8000'], platform: 'cisco-iosxr', username: 'cisco' },
  { sorts: ['JUNIPER', 'JUNIPER_CEVO'], platform: 'juniper-evo', username: 'root' },
  { sorts: ['NOKIA', 'NOKIA_SRL'], platform: 'nokia-srlinux', username: 'admin' },
  { sorts: ['SONIC'], platform: 'sonic', username: 'admin' },
];

const SET_UP: SetUp = {
  state: "KNE only forwards ports, so the node's own configuration has to switch on gRPC with TLS, and gNSI",
  gaps: ['openconfig', ...GNSI_SERVICES, 'limits'],
};

interface Service {
  names: string[];
  host: string;
  port: number;
}

interface KneNode extends LabNode {
  /** Those that have an outside address. */
  services: Service[];
}

export function importKne(topology: TextMessage, path: string, job: Job): Duts {
  const names = new Set<string>();
  const nodes = topology.messages('nodes').map((message) => {
    const node = nodeOf(message, path);
    if (names.has(node.name)) throw new TextFormatError(message.line, 'two nodes have the same name. Rename one');
    names.add(node.name);
    return node;
  });
  const start = nodes[0]?.place ?? { path, line: 1 };
  const unaddressed = refusal(start, `no router of this KNE topology has a service with an outside_ip. ${ASK_KNE}`);
  if (nodes.every(({ services }) => services.length === 0)) throw unaddressed;
  const routers = routersAmong(nodes, start, job);
  const reachable = routers.filter(({ services }) => services.length > 0);
  if (reachable.length === 0) throw unaddressed;
  for (const { name, place } of routers.filter(({ services }) => services.length === 0))
    job.notes.warn(place, `${name} is left out: it has no service with an outside_ip`);

  const duts = Object.fromEntries(reachable.map((router) => [router.name, dutOf(router, job.notes)]));
  job.notes.note(start, 'KNE has no CA and exports no host keys, so neither certificates nor host keys are checked');
  noteSetUp(reachable, () => SET_UP, job.notes);
  return duts;
}

function nodeOf(node: TextMessage, path: string): KneNode {
  const name = node.text('name')?.trim();
  if (!name) throw new TextFormatError(node.line, 'a node has no name. Add one');
  const named = (field: string, values: string[]): string => {
    const value = node.text(field) ?? '0';
    return values[Number(value)] ?? value.toUpperCase();
  };
  const vendor = named('vendor', VENDORS);
  const sort = vendor === 'UNKNOWN' ? named('type', TYPES) : vendor;
  const services = node.messages('services').flatMap(serviceOf);
  const isTester = node
    .messages('labels')
    .some((label) => label.text('key') === 'ondatra-role' && label.text('value') === 'ATE');
  const isHost = HOSTS.includes(sort) && !serviceNamed(services, 'gnmi', 'gnsi');
  return {
    name,
    place: { path, line: node.line },
    sort,
    role: isTester || EQUIPMENT.includes(sort) ? 'equipment' : isHost ? 'host' : 'router',
    platform: SYSTEMS.find(({ sorts }) => sorts.includes(sort))?.platform,
    services,
  };
}

/** The key of a service is its outside port. */
function serviceOf(entry: TextMessage): Service[] {
  const service = entry.message('value');
  const host = service?.text('outside_ip')?.trim();
  if (!service || !host) return [];
  if (!isIP(host))
    throw new TextFormatError(service.lineOf('outside_ip'), 'outside_ip must be an IP address. Correct it');
  const port = service.integer('outside') ?? entry.integer('key');
  if (!port || port > 65_535)
    throw new TextFormatError(service.lineOf('outside'), 'a service needs an outside port from 1 to 65535. Correct it');
  return [
    { names: [...service.texts('name'), ...service.texts('names')].map((name) => name.toLowerCase()), host, port },
  ];
}

function serviceNamed(services: readonly Service[], ...wanted: string[]): Service | undefined {
  return wanted.map((name) => services.find(({ names }) => names.includes(name))).find((service) => !!service);
}

function dutOf({ name, place, sort, platform, services }: Router<KneNode>, notes: Notes): object {
  const { ports } = profileOf(platform);
  const onPort = (...usual: number[]): Service | undefined => services.find(({ port }) => usual.includes(port));
  const missing = (service: string, port: number): Service => {
    notes.warn(place, `${name} has no service named ${service}, so port ${port} is a guess. Add one to the topology`);
    return { names: [], host: services[0]?.host ?? '', port };
  };
  const main = serviceNamed(services, 'gnmi', 'gnsi') ?? onPort(9339, ports.gnmi) ?? missing('gnmi', ports.gnmi);
  const ssh = serviceNamed(services, 'ssh') ?? onPort(ports.ssh) ?? missing('ssh', ports.ssh);
  const addressOf = ({ host, port }: Service): object => ({ ...(host !== main.host && { host }), port });
  const apart = GRPC_SERVICES.flatMap((service) => {
    const own = serviceNamed(services, service);
    return own && own !== main ? [[service, addressOf(own)] as const] : [];
  });
  if (serviceNamed(services, 'gnmi') && !serviceNamed(services, 'gnsi'))
    notes.note(place, `${name} has no service named gnsi, so gNSI goes to the port of gNMI`);
  const username = SYSTEMS.find(({ sorts }) => sorts.includes(sort))?.username ?? 'admin';
  return {
    platform,
    host: main.host,
    username,
    password: notes.password(
      name,
      place,
      `the password of ${username}`,
      'KNE holds no logins, so check that user too.',
    ),
    addressTranslation: true,
    grpc: { port: main.port, tls: { verify: false }, ...Object.fromEntries(apart) },
    ssh: { ...addressOf(ssh), verifyHostKey: false },
  };
}
