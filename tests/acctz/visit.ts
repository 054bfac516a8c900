// What a journey did on the device, as the suite itself saw it. Records are judged against this.
import type { SocketEnds } from '../../harness/clients/network.js';
import type { HarmlessCall } from '../../harness/dut/harmless-calls.js';
import type { Instant } from '../../harness/support/time.js';
import type {
  AuthnDetail_AuthnType as AuthnType,
  CommandService_CmdServiceType as CmdServiceType,
} from '../../proto/gen/gnsi/acctz_pb.js';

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

export interface RpcCall {
  kind: 'rpc';
  call: HarmlessCall;
  outcome: Outcome;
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
  /** The gRPC service that a refused request was for. */
  service?: HarmlessCall['service'];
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
