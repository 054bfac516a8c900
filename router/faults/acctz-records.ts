import { create } from '@bufbuild/protobuf';
import {
  AuthnDetail_AuthnStatus as AuthnStatus,
  AuthnDetail_AuthnType as AuthnType,
  AuthnDetailSchema,
  AuthzDetail_AuthzStatus as AuthzStatus,
  CommandService_CmdServiceType as CmdServiceType,
  SessionInfo_SessionStatus as SessionStatus,
} from '../../proto/gen/gnsi/acctz_pb.js';
import { commandOf, dropRecords, editCommands, editSessions, editStamps } from '../seams/records.js';
import { wrap } from '../seams/wrap.js';
import { NANOS_PER_SECOND } from '../system/clock.js';
import { fault } from './fault.js';

const UDP = 17;

export const ACCTZ_RECORD_FAULTS = [
  fault(
    'acctz.session.local-address',
    'Records give a wrong device address',
    editSessions((session) => (session.localAddress &&= '192.0.2.1')),
  ),
  fault(
    'acctz.session.local-port',
    'Records give a wrong device port',
    editSessions((session) => (session.localPort &&= session.localPort + 1)),
  ),
  fault(
    'acctz.session.remote-address',
    'Records give a wrong user address',
    editSessions((session) => (session.remoteAddress &&= '198.51.100.7')),
  ),
  fault(
    'acctz.session.remote-port',
    "Records leave out the user's port",
    editSessions((session) => (session.remotePort = 0)),
  ),
  fault(
    'acctz.session.remote-port:wrong',
    "Records give a port next to the user's",
    editSessions((session) => (session.remotePort &&= session.remotePort + 2)),
  ),
  fault(
    'acctz.session.remote-port:logout',
    "LOGOUT records alone leave out the user's port",
    editSessions((session) => {
      if (session.status === SessionStatus.LOGOUT) session.remotePort = 0;
    }),
  ),
  fault(
    'acctz.session.ip-proto',
    'Records say UDP',
    editSessions((session) => (session.ipProto &&= UDP)),
  ),
  fault(
    'acctz.session.channel-id',
    'channel_id is empty',
    editSessions((session) => (session.channelId = '')),
  ),
  fault(
    'acctz.session.tty',
    'Records name no terminal',
    editSessions((session) => (session.tty = '')),
  ),
  fault(
    'acctz.session.status-operation',
    'Commands of a session are recorded as ONCE',
    editCommands((_command, session) => session.tty && (session.status = SessionStatus.ONCE)),
  ),
  fault(
    'acctz.session.login-logout',
    'No LOGOUT is recorded',
    dropRecords(({ sessionInfo }) => sessionInfo?.status === SessionStatus.LOGOUT),
  ),
  fault(
    'acctz.session.login-logout:no-login',
    'No accepted LOGIN is recorded',
    dropRecords(
      ({ sessionInfo }) =>
        sessionInfo?.status === SessionStatus.LOGIN && sessionInfo.authn?.status === AuthnStatus.SUCCESS,
    ),
  ),
  fault(
    'acctz.session.login-logout:late-login',
    'LOGIN is stamped after the first command',
    editStamps((nanos, { sessionInfo }) =>
      sessionInfo?.status === SessionStatus.LOGIN ? nanos + 3n * NANOS_PER_SECOND : nanos,
    ),
  ),

  fault(
    'acctz.user.identity',
    'Every record names root',
    editSessions(({ user }) => user && (user.identity = 'root')),
  ),
  fault(
    'acctz.user.identity:absent',
    'Records name no user',
    editSessions(({ user }) => user && (user.identity = '')),
  ),
  fault(
    'acctz.user.role',
    'Records give no role',
    editSessions(({ user }) => user && (user.role = '')),
  ),

  fault(
    'acctz.authn.success',
    'An accepted login has no authentication status',
    editSessions(({ authn, status }) => {
      if (status !== SessionStatus.ENABLE && authn?.status === AuthnStatus.SUCCESS)
        authn.status = AuthnStatus.UNSPECIFIED;
    }),
  ),
  fault(
    'acctz.authn.type',
    'Password logins are recorded as key logins',
    editSessions(({ authn }) => {
      if (authn?.type === AuthnType.PASSWORD) authn.type = AuthnType.SSHKEY;
    }),
  ),
  fault(
    'acctz.authn.on-operation',
    'Command records repeat the authentication',
    editCommands((_command, session) => {
      session.authn = create(AuthnDetailSchema, { type: AuthnType.PASSWORD, status: AuthnStatus.SUCCESS });
    }),
  ),
  fault(
    'acctz.authn.cause',
    'A refused login has no cause',
    editSessions(({ authn }) => authn && (authn.cause = '')),
  ),

  fault(
    'acctz.cmd.recorded',
    'Permitted shell commands are not recorded',
    dropRecords((record) => {
      const command = commandOf(record);
      return command?.serviceType === CmdServiceType.SHELL && command.authz?.status === AuthzStatus.PERMIT;
    }),
  ),
  fault(
    'acctz.cmd.recorded:exec',
    'Commands outside a terminal are not recorded',
    dropRecords((record) => commandOf(record)?.serviceType === CmdServiceType.CLI && record.sessionInfo?.tty === ''),
  ),
  fault(
    'acctz.cmd.service-type',
    'Shell commands are recorded as CLI commands',
    editCommands((command) => (command.serviceType = CmdServiceType.CLI)),
  ),
  fault(
    'acctz.cmd.text',
    'The arguments of a shell command repeat its name',
    editCommands(({ serviceType, cmd, cmdArgs }) => serviceType === CmdServiceType.SHELL && cmdArgs.unshift(cmd)),
  ),
  fault(
    'acctz.cmd.text:misspelt',
    '"version" is recorded as "verzion"',
    editCommands((command) => (command.cmdArgs = command.cmdArgs.map((word) => word.replace('version', 'verzion')))),
  ),
  fault(
    'acctz.cmd.text:another',
    '"show version" is recorded as a command that is nothing like it',
    editCommands(
      (command) => command.cmdArgs.join() === 'version' && Object.assign(command, { cmd: 'cmd-4711', cmdArgs: [] }),
    ),
  ),
  fault(
    'acctz.cmd.text:markup',
    'Shell commands end in markup, control characters and terminal escapes',
    editCommands(
      ({ serviceType, cmdArgs }) =>
        serviceType === CmdServiceType.SHELL &&
        cmdArgs.push('<img src=planted> **planted** [planted](planted) | </script>]]>\x1b[2J\x00\u202e'),
    ),
  ),
  fault(
    'acctz.cmd.split',
    'The whole line is in cmd_args',
    editCommands((command) => {
      command.cmdArgs.unshift(command.cmd);
      command.cmd = '';
    }),
  ),
  fault('acctz.cmd.expanded', 'Abbreviations are recorded as typed', ({ accountant }) =>
    wrap(accountant, 'command', (account, session, command, decision) =>
      account(session, { ...command, words: command.typed }, decision),
    ),
  ),
  fault(
    'acctz.cmd.truncation-flags',
    'Whole commands are flagged as truncated',
    editCommands((command) => (command.cmdArgsIstruncated = true)),
  ),
  fault(
    'acctz.cmd.truncation-flags:silent',
    'Arguments after the first are dropped without the flag',
    editCommands((command) => command.cmdArgs.splice(1)),
  ),

  fault(
    'acctz.authz.permit',
    'Permitted commands have no authorization',
    editCommands((command) => {
      if (command.authz?.status === AuthzStatus.PERMIT) command.authz = undefined;
    }),
  ),
  fault(
    'acctz.authz.deny',
    'Denied commands are recorded as permitted',
    editCommands(({ authz }) => authz && (authz.status = AuthzStatus.PERMIT)),
  ),
  fault(
    'acctz.authz.deny:unrecorded',
    'Denied commands are not recorded',
    dropRecords((record) => commandOf(record)?.authz?.status === AuthzStatus.DENY),
  ),
  fault(
    'acctz.authz.detail',
    'A denial gives no reason',
    editCommands(({ authz }) => authz && (authz.detail = '')),
  ),
];
