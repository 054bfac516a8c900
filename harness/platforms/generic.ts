import type { AccountRecipe, Profile, ServerRecipe } from './schema.js';

const USER = '/system/aaa/authentication/users/user[username={username}]';

export function openConfigAccount(role: string): AccountRecipe {
  return {
    create: [{ do: 'gnmi-update', path: `${USER}/config`, json: JSON.stringify({ username: '{username}', role }) }],
    remove: [{ do: 'gnmi-delete', path: USER }],
  };
}

export function openConfigServer(name: string, port: number): ServerRecipe {
  const path = '/system/grpc-servers/grpc-server[name={name}]';
  const json = `{"name":"{name}","enable":true,"port":{port},"transport-security":true,"certificate-id":"{profile}"}`;
  return {
    name,
    port,
    create: [{ do: 'gnmi-update', path: `${path}/config`, json }],
    remove: [{ do: 'gnmi-delete', path }],
  };
}

/** What OpenConfig defines and most CLIs share. What neither settles is left off, so its rows are skipped. */
export const generic: Profile = {
  gnsiVersion: '1.6.0',
  lacks: [],
  ports: { gnmi: 9339, gnoi: 9339, gnsi: 9339, gribi: 9340, p4rt: 9559, ssh: 22 },
  deadlines: {
    connect: 10,
    rpc: 30,
    prompt: 30,
    quiet: 0.3,
    records: 60,
    replay: 15,
    settle: 30,
    streamEnd: 5,
    keyGeneration: 300,
    reboot: 900,
    idleRotation: 180,
    idleCollector: 180,
    journey: 3600,
  },
  accounts: { admin: openConfigAccount('openconfig-aaa-types:SYSTEM_ROLE_ADMIN'), restricted: false },
  cli: {
    prompt: '[\\w)\\]~][>#$%] ?$',
    pager: '-- ?\\(?[Mm]ore[^-]*--+ ?$',
    syntaxError:
      '^\\s*(% ?(Invalid|Incomplete|Ambiguous|Unavailable|Error)|unknown command|syntax error)|is ambiguous|Error:',
    denial: '[Aa]uthorization (denied|failed)|not authorized',
    setUp: [],
    exit: 'exit',
    permitted: ['show version'],
    denied: ['show version'],
    oversized: false,
    abbreviated: [{ typed: 'sh ver', full: 'show version' }],
  },
  shell: false,
  glome: false,
  interfaces: [],
  web: [],
  escalation: false,
  aaaOutage: false,
  saveConfig: [],
  testerNames: [],
  certz: { servers: [openConfigServer('gnsi-conformance', 10162)], mutualTls: 'auto', keyType: 'rsa-2048' },
  authz: { removal: false },
  pathz: { removal: false, user: 'username', origin: '', fullAccess: [] },
  console: {
    loginPrompt: '([Ll]ogin|[Uu]sername): ?$',
    passwordPrompt: '[Pp]assword: ?$',
  },
  accounting: {
    startStop: 'auto',
    history: true,
    roles: true,
    exec: false,
    grpc: ['gnmi', 'gnoi', 'gnsi'],
    oversizeBytes: 1_000_000,
    maxEvents: 10_000,
  },
};
