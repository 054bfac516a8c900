// What a journey did on the device, as the suite itself saw it. Records are judged against this.
import type { DescMessage, MessageInitShape } from '@bufbuild/protobuf';
import type { status } from '@grpc/grpc-js';
import type { Instant } from '../../../harness/kit/basics.js';
import type { SocketEnds } from '../../../harness/kit/device.js';
import type { HarmlessCall } from '../../../harness/kit/grpc.js';
import type {
  AuthnDetail_AuthnType as AuthnType,
  CommandService_CmdServiceType as CmdServiceType,
} from '../../../proto/gen/gnsi/acctz_pb.js';

/** `unjudged` covers set-up commands, syntax errors, and anything else that a device need not record. */
export type Outcome = 'permitted' | 'denied' | 'unjudged';

/** A line typed at a CLI or a shell. */
export interface Command {
  kind: 'command';
  service: CmdServiceType;
  typed: string;
  /** With abbreviations written out. */
  full: string;
  outcome: Outcome;
}

/** A request to a command service that has no command line, such as RESTCONF. */
export interface WebRequest {
  kind: 'request';
  service: CmdServiceType;
  path: string;
  outcome: Outcome;
}

/** A cell of a table of calls. */
export interface RpcCase {
  call: HarmlessCall;
  /** What tells it from other calls of the same RPC. */
  note?: string;
}

export interface RpcCall extends RpcCase {
  kind: 'rpc';
  outcome: Outcome;
  code?: status;
  /** For a rotation: each request that the device took. Any of them may hold secrets. */
  messages?: readonly MessageInitShape<DescMessage>[];
  /** It was not the RPC that was denied, but a path in it. */
  isDeniedByPath?: boolean;
}

export interface Escalation {
  kind: 'enable';
  outcome: Outcome;
}

export type Action = Command | WebRequest | RpcCall | Escalation;

export interface User {
  username: string;
  role?: string | undefined;
  /** Other values that `user.identity` may have. */
  aliases?: readonly string[];
  /** Whether others may use this name too, unlike that of a throwaway account. */
  isShared?: boolean;
  /** The operator declares that it has no right to the records. */
  mayNotSubscribe?: boolean;
}

/** One connection of one user. */
export interface Connection {
  /** Such as "SSH session of the admin account". */
  label: string;
  /** `terminal` is an interactive session over SSH, and `exec` one SSH exec request. */
  style: 'terminal' | 'exec' | 'console' | 'grpc' | 'https';
  user: User;
  /** Absent on the console. */
  ends?: SocketEnds;
  /** The values of `authn.type` that name the method used. */
  methods: readonly AuthnType[];
  /** The service that a refused login or request was for, unless that is the CLI. */
  service?: HarmlessCall['service'] | 'restconf' | 'webui' | 'netconf';
  /** It was refused in the TLS handshake, before any request. */
  isHandshake?: boolean;
  /** Whether each request carries its own credentials. */
  isPerRequest?: boolean;
  isAdmitted: boolean;
  actions: Action[];
}

export interface Visit extends Connection {
  /** The device's clock just before and just after. */
  from: Instant;
  to: Instant;
}

/** A stream that was closed without a message has carried no request, so a device that lets it in need not record it. */
export function needsRecord(action: Action): boolean {
  if (action.outcome !== 'permitted') return action.outcome === 'denied';
  return action.kind !== 'rpc' || action.call.request !== undefined;
}
