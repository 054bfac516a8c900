// From public sources, and never tried on a device. docs/platforms.md says what it rests on.
import { cliSteps, OPENCONFIG_ADMIN, openConfigServer, SPARE } from '../recipes.js';
import type { ProfileOverrides } from '../schema.js';

const CLASS = '{username}-class';
const server = (...settings: string[]): string[] =>
  settings.map((setting) => `set system services http servers server grpc-server-9339 ${setting}`);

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
    grpc: server('port 9339', 'grpc gnmi', 'grpc gnoi', 'tls local-certificate CERTIFICATE', 'listen-address 0.0.0.0'),
    openconfig: ['set system schema openconfig unhide'],
    acctz: server('grpc gnsi'),
    authz: server('grpc gnsi'),
    certz: server('grpc gnsi'),
    spareServer: [`# The list of gRPC servers came with 25.2R1. A filter on lo0 has to accept TCP port ${SPARE.port}.`],
    credentialz: server('grpc gnsi'),
    pathz: server('grpc gnsi'),
    limits: server('grpc all-grpc max-connections 300'),
  },
};
