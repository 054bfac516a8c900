// From public sources, and never tried on a device or on its image. docs/platforms.md says what it rests on.
import { allGrpcOn, OPENCONFIG_ADMIN, openConfigAccount, recipeJson, SPARE } from '../recipes.js';
import type { ProfileOverrides } from '../schema.js';

const ROLE = { origin: 'native', path: '/system/aaa/authorization/role[rolename={username}-role]' };
const ROLE_JSON = JSON.stringify({ services: ['cli'], cli: { 'deny-command-list': ['show version'] } });
const restricted = openConfigAccount('{username}-role');

const server = (setting: string, replaces: string): { line: string; replaces: string } => ({
  line: `set / system grpc-server mgmt ${setting}`,
  replaces,
});
const GRPC = [
  server('admin-state enable', 'whether that server runs'),
  server('network-instance mgmt', 'the network instance that it listens in'),
  server('default-tls-profile true', "the choice of its certificate, with the device's self-signed one"),
];
const GNSI = [server('services [ gnmi gnoi gnsi ]', 'its list of services, so add those that it has now')];
const LIMITS = [
  server('rate-limit 65000', 'its limit of RPCs a minute'),
  server('session-limit 100', 'its limit of sessions'),
];
const OPENCONFIG = ['set / system management openconfig admin-state enable'];
const SET_UP = [...GRPC, ...GNSI, ...LIMITS].map(({ line }) => line);
const SET_UP_FILE = '/tmp/gnsi-conformance.cli';

const SERVER = { origin: 'native', path: '/system/grpc-server[name={name}]' };
const SERVER_JSON = recipeJson({
  'admin-state': 'enable',
  'network-instance': 'mgmt',
  port: '{port}',
  services: ['gnmi', 'gnoi', 'gnsi'],
  'tls-profile': '{profile}',
  'rate-limit': 65000,
  'session-limit': 1024,
});
/** The control plane's filter drops what it does not list. The numbers follow those that containerlab takes. */
const FILTER_ENTRIES = [
  { type: 'ipv4', id: 359, tcp: { protocol: 'tcp' } },
  { type: 'ipv6', id: 369, tcp: { 'next-header': 'tcp' } },
].map(({ type, id, tcp }) => ({
  origin: 'native',
  path: `/acl/acl-filter[name=cpm][type=${type}]/entry[sequence-id=${id}]`,
  json: recipeJson({
    match: { [type]: tcp, transport: { 'destination-port': { operator: 'eq', value: '{port}' } } },
    action: { accept: {} },
  }),
}));
const SPARE_PARTS = [{ ...SERVER, json: SERVER_JSON }, ...FILTER_ENTRIES];
const REBINDING = ['enter candidate private', 'set / system grpc-server {name} tls-profile {original}', 'commit now'];

export const nokiaSrlinux: ProfileOverrides = {
  ports: allGrpcOn(57400),
  limits: { rpcsPerMinute: 60 },
  accounts: {
    admin: OPENCONFIG_ADMIN,
    restricted: {
      create: [{ do: 'gnmi-update', ...ROLE, json: ROLE_JSON }, ...restricted.create],
      remove: [...restricted.remove, { do: 'gnmi-delete', ...ROLE }],
    },
  },
  cli: {
    prompt: '^[AB]:\\S+# ?$',
    syntaxError: 'Error:',
    // Neither the text of a denial nor whether it abbreviates is known.
    denial: false,
    abbreviated: [],
    setUp: ['environment cli-engine type basic', 'environment complete-on-space false'],
    exit: 'quit',
  },
  shell: { enter: 'bash', exit: 'exit', prompt: '\\$ ?$', permitted: ['uname -a'], denied: [] },
  certz: {
    servers: [
      {
        ...SPARE,
        create: SPARE_PARTS.map((part) => ({ do: 'gnmi-update', ...part })),
        remove: SPARE_PARTS.map(({ origin, path }) => ({ do: 'gnmi-delete', origin, path })),
      },
    ],
    management: {
      bind: [{ do: 'gnmi-update', ...SERVER, json: JSON.stringify({ 'tls-profile': '{profile}' }) }],
      restore: [{ do: 'ssh-cli', text: REBINDING.join('\n') }],
    },
  },
  authz: { removal: [{ do: 'ssh-exec', text: 'tools system aaa authorization authz-policy remove' }] },
  pathz: {
    removal: [{ do: 'ssh-exec', text: 'tools system aaa authorization pathz-policy remove' }],
    origin: 'openconfig',
  },
  container: {
    image: 'ghcr.io/nokia/srlinux',
    command: ['sudo', 'bash', '-c', 'touch /.dockerenv && /opt/srlinux/bin/sr_linux'],
    user: '0:0',
    environment: { SRLINUX: '1' },
    privileged: true,
    files: [{ target: SET_UP_FILE, content: [...SET_UP, ...OPENCONFIG, 'commit save', ''].join('\n') }],
    readyCommand: [
      'grep',
      '-q',
      'loaded initial configuration',
      '/etc/opt/srlinux/devices/app_ephemeral.mgmt_server.ready_for_config',
    ],
    setUp: [['bash', '-c', `sr_cli -ed < ${SET_UP_FILE}`]],
    liftsLimits: true,
    login: { username: 'admin', password: 'NokiaSrl1!' },
  },
  remedies: {
    grpc: [...GRPC, ...GNSI],
    openconfig: OPENCONFIG,
    acctz: GNSI,
    authz: GNSI,
    certz: GNSI,
    spareServer: [
      '# A second gRPC server needs release 24.3, and the entries 359 (IPv4) and 369 (IPv6) of the filter cpm.',
    ],
    credentialz: GNSI,
    pathz: GNSI,
    limits: LIMITS,
  },
};
