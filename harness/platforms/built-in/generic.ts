import { OPENCONFIG_ADMIN, openConfigServer, SPARE } from '../recipes.js';
import type { Profile } from '../schema.js';

const STAMP = /(RP\/\d+\/\w+\/CPU\d+:)?[*.]?([A-Z][a-z]{2} +\d\d? (\d{4} )?|\d{4}-\d\d-\d\d[T ])\d\d:\d\d:\d\d/.source;
/** A time and then a source, a mnemonic such as %SYS-5-CONFIG_I, or the kernel's uptime. */
const LOG_MESSAGE = [
  `${STAMP}[^\\n]{0,80}?: `,
  /%[A-Z_\d-]{2,40}-\d-[A-Z_\d]+/.source,
  /\[ *\d+\.\d{6}\] /.source,
].join('|');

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
    revocation: 90,
    samples: 5,
    streamEnd: 5,
    // OpenSSH and fail2ban ban for ten minutes at most, unless told otherwise.
    ban: 660,
    keyGeneration: 300,
    reboot: 900,
    boot: 600,
    idleRotation: 180,
    idleCollector: 180,
    journey: 3600,
  },
  tlsGroups: [],
  limits: {
    rpcsPerMinute: false,
    sshConnectionsPerMinute: false,
    grpcConnectionsPerMinute: false,
    failedLoginsPerMinute: 'auto',
  },
  accounts: { admin: OPENCONFIG_ADMIN, restricted: false },
  cli: {
    prompt: '[\\w)\\]~][>#$%] ?$',
    pager: '-- ?\\(?[Mm]ore[^-]*--+ ?$',
    logMessage: LOG_MESSAGE,
    syntaxError:
      '^\\s*(% ?(Invalid|Incomplete|Ambiguous|Unavailable|Error)|unknown command|syntax error)|is ambiguous|Error:',
    denial: '[Aa]uthorization (denied|failed)|not authorized',
    setUp: [],
    exit: 'exit',
    permitted: ['show version'],
    denied: ['show version'],
    oversized: false,
    abbreviated: [{ typed: 'sh ver', full: 'show version' }],
    describe: [],
  },
  shell: false,
  glome: false,
  interfaces: [],
  accountLists: [],
  web: [],
  escalation: false,
  aaaOutage: false,
  saveConfig: [],
  testerNames: [],
  certz: {
    servers: [openConfigServer(SPARE.name, SPARE.port)],
    management: false,
    mutualTls: 'auto',
    keyType: 'rsa-2048',
  },
  authz: { removal: false },
  pathz: { removal: false, user: 'username', origin: '', fullAccess: [] },
  gnmi: {},
  container: {},
  remedies: {},
  console: {
    loginPrompt: '([Ll]ogin|[Uu]sername): ?$',
    passwordPrompt: '[Pp]assword: ?$',
  },
  keychain: { assumed: false, baseline: false, encryptedSecret: false },
  netconf: { untrusted: false, countersWrapped: false },
  accounting: {
    netconf: false,
    startStop: 'auto',
    history: true,
    roles: true,
    exec: false,
    grpc: ['gnmi', 'gnoi', 'gnsi'],
    stampDelay: 5,
    oversizeBytes: 1_000_000,
    closedToRestricted: false,
    maxEvents: 10_000,
  },
};
