// From public sources, and never tried on a device. docs/platforms.md says what it rests on.
import { allGrpcOn, cliSteps, OPENCONFIG_ADMIN } from '../recipes.js';
import type { ProfileOverrides } from '../schema.js';

const GROUP = '{username}-group';

export const ciscoIosxr: ProfileOverrides = {
  ports: allGrpcOn(57400),
  accounts: {
    admin: { ...OPENCONFIG_ADMIN, role: 'root-lr' },
    // The OpenConfig role leaf takes no custom name.
    restricted: {
      create: cliSteps(
        `taskgroup ${GROUP}`,
        ' task read interface',
        ' task execute interface',
        `usergroup ${GROUP}`,
        ` taskgroup ${GROUP}`,
        'username {username}',
        ` group ${GROUP}`,
        ' secret {password}',
      ),
      remove: cliSteps('no username {username}', `no usergroup ${GROUP}`, `no taskgroup ${GROUP}`),
      password: 'steps',
    },
  },
  cli: {
    prompt: '^RP/\\d+/\\w+/CPU\\d+:\\S+# ?$',
    syntaxError: '^% (Invalid input detected|Incomplete command|Ambiguous command)',
    denial: '^% This command is not authorized',
    setUp: ['terminal length 0', 'terminal width 512'],
  },
  // One server has all services.
  certz: { servers: [] },
  container: { privileged: true },
  remedies: {
    grpc: ['grpc', ' port 57400'],
    acctz: [
      'aaa accounting commands default start-stop local',
      'aaa authorization commands default none',
      'grpc',
      ' aaa accounting queue-size 512',
    ],
    limits: ['grpc', ' max-streams-per-user 128', ' max-request-per-user 32'],
  },
};
