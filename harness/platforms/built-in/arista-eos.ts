// From public sources, and never tried on a device. docs/platforms.md says what it rests on.
import { allGrpcOn, cliSteps, shownBy, SPARE } from '../recipes.js';
import type { ProfileOverrides } from '../schema.js';

const TRANSPORT = ['management api gnmi', '   transport grpc default'];
const service = (name: string): string[] => ['management api gnsi', '   transport gnmi default', `   service ${name}`];
const user = (role: string): string => `username {username} privilege 15 role ${role} secret {password}`;

/** The role is named after its user, so one command shows both. */
const shows = shownBy('show running-config section {username}', '^(username|role) {username}');

const transport = (...settings: string[]): string[] => [
  'management api gnmi',
  '   transport grpc {name}',
  ...settings.map((setting) => `      ${setting}`),
];

export const aristaEos: ProfileOverrides = {
  ports: { ...allGrpcOn(6030), gribi: 9340, p4rt: 9559 },
  deadlines: { settle: 60 },
  accounts: {
    admin: {
      create: cliSteps(user('network-admin')),
      remove: cliSteps('no username {username}'),
      shows,
      password: 'steps',
      role: 'network-admin',
    },
    restricted: {
      create: cliSteps('role {username}-role', '   10 deny command .*', user('{username}-role')),
      remove: cliSteps('no username {username}', 'no role {username}-role'),
      shows,
      password: 'steps',
    },
  },
  cli: {
    prompt: '^[\\w.-]+(\\([^)]*\\))?[>#] ?$',
    syntaxError: '^% (Invalid input|Incomplete command|Ambiguous command|Unavailable command|Error)',
    denial: '^% Authorization denied for command',
    setUp: ['terminal length 0', 'terminal width 32767'],
  },
  certz: {
    servers: [
      {
        ...SPARE,
        create: cliSteps(
          ...transport('ssl profile {profile}', 'port {port}'),
          'management api gnsi',
          '   transport gnmi {name}',
        ),
        remove: cliSteps(
          'management api gnsi',
          '   no transport gnmi {name}',
          'management api gnmi',
          '   no transport grpc {name}',
        ),
      },
    ],
    management: {
      bind: cliSteps(...transport('ssl profile {profile}')),
      restore: [
        { do: 'ssh-exec', text: ['configure terminal', ...transport('ssl profile {original}'), 'end'].join('\n') },
      ],
    },
  },
  container: { login: { username: 'admin', password: 'admin' }, privileged: true },
  remedies: {
    grpc: TRANSPORT,
    acctz: [...service('acctz'), ...TRANSPORT, '      accounting requests'],
    authz: service('authz'),
    certz: service('certz'),
    spareServer: ['! In the ACL that "system control-plane" applies:', `   permit tcp any any eq ${SPARE.port}`],
    credentialz: service('credentialz'),
    pathz: service('pathz'),
    ssh: [
      'management ssh',
      {
        line: '   authentication protocol keyboard-interactive password public-key',
        replaces: 'the login methods that SSH takes, for every user',
      },
    ],
    roles: [
      {
        line: 'aaa authorization exec default local',
        replaces: 'the methods that authorize a login, such as TACACS+ or RADIUS',
      },
      ...TRANSPORT,
      '      authorization requests',
      '      aaa config-commands disabled',
      '! Last and by itself, or it blocks its own commit:',
      {
        line: 'aaa authorization commands all default local',
        replaces: 'the methods that authorize commands, such as TACACS+',
      },
    ],
  },
};
