// From public sources, and never tried on a device. docs/platforms.md says what it rests on.
import { allGrpcOn, cliSteps, OPENCONFIG_ADMIN, recipeJson, shownBy, SPARE } from '../recipes.js';
import type { ProfileOverrides } from '../schema.js';

const GROUP = '{username}-group';

const SERVER = { origin: 'Cisco-IOS-XR-um-grpc-cfg', path: '/grpc/servers/server[server-name={name}]' };
const SERVER_JSON = recipeJson({
  'server-name': '{name}',
  port: '{port}',
  services: { gnmi: [null], gnoi: [null], gnsi: [null] },
  tls: { mutual: [null] },
  'ssl-profile-id': '{profile}',
});
const BINDING = 'grpc gnsi service certz ssl-profile-id';

export const ciscoIosxr: ProfileOverrides = {
  ports: allGrpcOn(57400),
  limits: { sshConnectionsPerMinute: 60 },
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
      shows: shownBy('show running-config | include {username}', '^(username|usergroup|taskgroup) {username}'),
      password: 'steps',
    },
  },
  cli: {
    prompt: '^RP/\\d+/\\w+/CPU\\d+:\\S+# ?$',
    syntaxError: '^% (Invalid input detected|Incomplete command|Ambiguous command)',
    denial: '^% This command is not authorized',
    setUp: ['terminal length 0', 'terminal width 512'],
  },
  certz: {
    // From 25.4.1. Earlier releases have one server, and their model has no such list.
    servers: [
      {
        ...SPARE,
        create: [{ do: 'gnmi-update', ...SERVER, json: SERVER_JSON }],
        remove: [{ do: 'gnmi-delete', ...SERVER }],
      },
    ],
    management: {
      bind: cliSteps(`${BINDING} {profile}`),
      restore: [{ do: 'ssh-cli', text: ['configure', `${BINDING} {original}`, 'commit', 'end'].join('\n') }],
    },
  },
  container: { privileged: true },
  remedies: {
    grpc: ['grpc', { line: ' port 57400', replaces: 'the port that gRPC clients use now' }],
    acctz: [
      {
        line: 'aaa accounting commands default start-stop local',
        replaces: 'where commands are accounted, such as TACACS+',
      },
      'grpc',
      { line: ' aaa accounting queue-size 512', replaces: 'the size of the accounting history' },
    ],
    spareServer: ['! A second gRPC server needs release 25.4.1. Without one, run with --allow management-tls.'],
    limits: [
      { line: 'ssh server rate-limit 600', replaces: 'its limit of new SSH connections a minute' },
      'grpc',
      { line: ' max-streams-per-user 128', replaces: "each user's limit of streams" },
      { line: ' max-request-per-user 32', replaces: "each user's limit of requests" },
    ],
  },
};
