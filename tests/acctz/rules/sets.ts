// The rules that several journeys apply together. None of them only reports.
import { AUTHORIZATION_RULES } from './authorization.js';
import * as command from './command.js';
import { GRPC_RULES, payloadRule, payloadTruncated } from './grpc.js';
import * as session from './session.js';
import { SOCKET_RULES } from './socket.js';
import * as user from './user.js';

/** Who logged in, and how. */
export const LOGIN_RULES = [session.loginLogout, user.identity, user.authnSuccess, user.authnType];

/** Every field of the record of an RPC. */
export const RPC_RULES = [
  ...SOCKET_RULES,
  ...LOGIN_RULES,
  session.tty,
  session.statusOnce,
  user.role,
  ...AUTHORIZATION_RULES,
  ...GRPC_RULES,
  payloadRule,
  payloadTruncated,
];

/** That a command is recorded, as what, and under which role. */
export const COMMAND_RULES = [
  command.commandRecorded,
  command.commandServiceType,
  session.statusOperation,
  session.tty,
  user.role,
];
