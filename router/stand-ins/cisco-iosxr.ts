import { withOneServer } from '../seams/data.js';
import { declare } from '../seams/wrap.js';
import { declareFullAccess, leave, pagerOff, setting, standIn, type Parts } from './stand-in.js';
import { acceptCliSets, answerShow, candidateMode, type Statement } from './statements.js';

const binding = ({ router, servers }: Parts): Statement => [
  /grpc gnsi service certz ssl-profile-id (\S+)/,
  (profile) => servers.bind(router.grpc.management, profile),
];

/** A release before 25.4.1, which has one gRPC server. */
export const ciscoIosxr = standIn({
  platform: 'cisco-iosxr',
  prompt: ({ hostname }) => `RP/0/RP0/CPU0:${hostname()}#`,
  afterEcho: ({ clock }) => `${new Date(clock.dateTime()).toUTCString()}\n`,
  errors: { syntax: "% Invalid input detected at '^' marker.", denial: () => '% This command is not authorized' },
  morePrompt: ' --More-- ',
  commands: (parts) => [
    pagerOff('terminal length 0'),
    setting('terminal width COLUMNS'),
    candidateMode(
      {
        enter: 'configure',
        prompt: ({ hostname }) => `RP/0/RP0/CPU0:${hostname()}(config)#`,
        commit: 'commit',
        leave: 'end',
      },
      [binding(parts)],
    ),
    leave('exit'),
  ],
  abbreviates: true,
  adminRole: 'root-lr, cisco-support',
  configure(parts) {
    const { router, aaa, servers } = parts;
    acceptCliSets(router, [
      [
        /taskgroup (\S+)(?: task (?:read|execute) interface)+ usergroup (\S+) taskgroup \1/,
        (_tasks, group) => aaa.roles.set(group, /^show version/),
      ],
      [/username (\S+) group (\S+) secret (\S+)/, (name, group, secret) => aaa.addUser(name, group, secret)],
      [/no username (\S+)/, (name) => aaa.removeUser(name)],
      [/no usergroup (\S+) no taskgroup \S+/, (group) => aaa.removeRole(group)],
      binding(parts),
    ]);
    answerShow(router, /show running-config \| include (\S+)/, (text) => [
      'Building configuration...',
      ...aaa.configuration(
        text,
        (group) => [`taskgroup ${group}`, `usergroup ${group}`],
        (name, group) => [`username ${name}`, ` group ${group}`],
      ),
    ]);
    servers.nameManagement('gnxi-default');
    withOneServer(router);
    declareFullAccess(router);
    declare(router, 'limits', { sshConnectionsPerMinute: false });
  },
});
