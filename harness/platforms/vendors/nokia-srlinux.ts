// From public sources, and never tried on a device or on its image. docs/platforms.md says what it rests on.
import { allGrpcOn, OPENCONFIG_ADMIN, openConfigAccount } from '../recipes.js';
import type { ProfileOverrides } from '../schema.js';

const ROLE = { origin: 'native', path: '/system/aaa/authorization/role[rolename={username}-role]' };
const ROLE_JSON = JSON.stringify({ services: ['cli'], cli: { 'deny-command-list': ['show version'] } });
const restricted = openConfigAccount('{username}-role');

const server = (...settings: string[]): string[] =>
  settings.map((setting) => `set / system grpc-server mgmt ${setting}`);
const GRPC = server('admin-state enable', 'network-instance mgmt', 'default-tls-profile true');
const GNSI = server('services [ gnmi gnoi gnsi ]');
const LIMITS = server('rate-limit 65000', 'session-limit 100');
const OPENCONFIG = ['set / system management openconfig admin-state enable'];
const SET_UP_FILE = '/tmp/gnsi-conformance.cli';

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
  // A new port would also need an entry in the control plane's filter.
  certz: { servers: [] },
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
    files: [
      { target: SET_UP_FILE, content: [...GRPC, ...GNSI, ...LIMITS, ...OPENCONFIG, 'commit save', ''].join('\n') },
    ],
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
    credentialz: GNSI,
    pathz: GNSI,
    limits: LIMITS,
  },
};
