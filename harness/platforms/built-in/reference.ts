import {
  AUTHENTICATION_METHOD,
  OPENCONFIG_ADMIN,
  OPENCONFIG_BINDING,
  openConfigAccount,
  openConfigServer,
} from '../recipes.js';
import type { ProfileOverrides } from '../schema.js';

export const reference: ProfileOverrides = {
  gnsiVersion: '1.9.1',
  deadlines: {
    connect: 8,
    rpc: 10,
    prompt: 10,
    quiet: 0.03,
    records: 4,
    replay: 1,
    settle: 2,
    revocation: 2,
    samples: 0.5,
    ban: 60,
    keyGeneration: 120,
    reboot: 20,
    boot: 60,
    idleRotation: 3,
    idleCollector: 2,
  },
  // A run makes thousands of handshakes, and one on P-384 takes four times as long.
  tlsGroups: ['P-256'],
  accounts: {
    admin: { ...OPENCONFIG_ADMIN, role: 'SYSTEM_ROLE_ADMIN' },
    restricted: { ...openConfigAccount('restricted'), role: 'restricted' },
  },
  cli: {
    prompt: '^[\\w.-]+# $',
    syntaxError: '^% (Invalid input|Incomplete command|Ambiguous command)',
    denial: '^% Authorization denied',
    setUp: ['terminal length 0'],
    permitted: ['show version', 'show interfaces eth0', 'show running-config | include "first port"'],
    denied: ['show version', 'show interfaces'],
    oversized: 'show version | exclude {text}',
    describe: ['set interface {name} description {text}'],
    abbreviated: [
      { typed: 'sh ver', full: 'show version' },
      { typed: 'sh int eth1 | inc up', full: 'show interfaces eth1 | include up' },
    ],
  },
  shell: {
    enter: 'bash',
    exit: 'exit',
    prompt: '\\]\\$ $',
    permitted: ['uname -a', 'echo "two words" three'],
    denied: ['uname -a'],
  },
  glome: { key: 'example-public-key', keyVersion: 4, urlPrefix: 'https://glome.example' },
  certz: {
    servers: [openConfigServer('spare-1', 0), openConfigServer('spare-2', 0)],
    management: {
      bind: OPENCONFIG_BINDING,
      restore: [{ do: 'ssh-exec', text: 'set grpc-server {name} ssl-profile {original}' }],
    },
    mutualTls: true,
    keyType: 'ecdsa-p256',
  },
  authz: { removal: [{ do: 'ssh-exec', text: 'clear authz-policy' }] },
  pathz: { removal: [{ do: 'ssh-exec', text: 'clear pathz-policy' }] },
  web: [
    { service: 'restconf', path: '/restconf/data/openconfig-system:system/config' },
    { service: 'webui', path: '/' },
  ],
  escalation: {
    account: openConfigAccount('operator'),
    command: 'enable',
    secretPrompt: '^Password: $',
    refusal: '^% Access denied',
    role: 'SYSTEM_ROLE_ADMIN',
  },
  aaaOutage: {
    create: [{ do: 'gnmi-update', path: AUTHENTICATION_METHOD, json: '["openconfig-aaa-types:TACACS_ALL"]' }],
    remove: [{ do: 'gnmi-delete', path: AUTHENTICATION_METHOD }],
  },
  container: {
    image: 'gnsi-conformance-router',
    ports: [9339, 2222, 2323, 8443],
    describe: ['node', '-p', "fs.readFileSync('/tmp/testbed.yaml', 'utf8')"],
    readyLog: 'is ready',
  },
  netconf: { untrusted: true },
  accounting: {
    netconf: true,
    startStop: true,
    exec: true,
    grpc: ['gnmi', 'gnoi', 'gnsi', 'gribi', 'p4rt'],
    oversizeBytes: 64_000,
    closedToRestricted: true,
  },
};
