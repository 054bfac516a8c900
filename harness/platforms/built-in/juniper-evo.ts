// From public sources, and never tried on a device. docs/platforms.md says what it rests on.
import { cliSteps, OPENCONFIG_ADMIN, openConfigServer, shownBy, SPARE } from '../recipes.js';
import type { ProfileOverrides } from '../schema.js';

const CLASS = '{username}-class';
const SERVER = 'set system services http servers server grpc-server-9339';
const GNSI = [`${SERVER} grpc gnsi`];

export const juniperEvo: ProfileOverrides = {
  // A new credential has been seen to need two minutes.
  deadlines: { settle: 120 },
  accounts: {
    admin: OPENCONFIG_ADMIN,
    restricted: {
      create: cliSteps(
        'system { login {',
        `  class ${CLASS} { permissions [ view ]; deny-commands "show version"; deny-grpc-rpc-regexps "/.*"; }`,
        `  user {username} { class ${CLASS}; }`,
        '} }',
      ),
      remove: [
        {
          do: 'ssh-exec',
          text: `configure private; delete system login user {username}; delete system login class ${CLASS}; commit and-quit`,
        },
      ],
      // OpenConfig shows only what was configured through it.
      shows: shownBy(
        'show configuration system login | display set | match {username}',
        '^set system login (user|class) {username}',
      ),
    },
  },
  cli: {
    prompt: '^[\\w.-]+@[\\w.-]+[>#] ?$',
    syntaxError: 'unknown command|syntax error|is ambiguous|No valid completions|missing mandatory argument',
    // Not known.
    denial: false,
    setUp: ['set cli complete-on-space off', 'set cli screen-length 0', 'set cli screen-width 511'],
  },
  // No source shows how the CLI binds a certz profile, so the management server would have no way back without gRPC.
  certz: {
    servers: [
      openConfigServer(SPARE.name, SPARE.port, {
        'network-instance': 'DEFAULT',
        services: ['GNMI', 'GNOI', 'GNSI'].map((service) => `openconfig-system-grpc:${service}`),
      }),
    ],
  },
  container: { login: { username: 'admin', password: 'admin@123' }, privileged: true },
  remedies: {
    grpc: [
      { line: `${SERVER} port 9339`, replaces: 'the port of that server' },
      `${SERVER} grpc gnmi`,
      `${SERVER} grpc gnoi`,
      { line: `${SERVER} tls local-certificate CERTIFICATE`, replaces: 'its certificate' },
      { line: `${SERVER} listen-address 0.0.0.0`, replaces: 'the address that it listens on, with all of them' },
    ],
    openconfig: ['set system schema openconfig unhide'],
    acctz: GNSI,
    authz: GNSI,
    certz: GNSI,
    spareServer: [`# The list of gRPC servers came with 25.2R1. A filter on lo0 has to accept TCP port ${SPARE.port}.`],
    credentialz: GNSI,
    pathz: GNSI,
    limits: [{ line: `${SERVER} grpc all-grpc max-connections 300`, replaces: 'its limit of connections' }],
  },
};
