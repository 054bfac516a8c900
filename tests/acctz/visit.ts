// What a journey did on the device, as the suite itself saw it. Records are judged against this.
import type {
  AuthnDetail_AuthnType as AuthnType,
  CommandService_CmdServiceType as CmdServiceType,
} from '../../proto/gen/gnsi/acctz_pb.js';
import type { SocketEnds } from '../../harness/clients/network.js';
import type { Instant } from '../../harness/support/time.js';

/** `unjudged` covers set-up commands, syntax errors, and anything else that a device need not record. */
export type Outcome = 'permitted' | 'denied' | 'unjudged';

export interface Command {
  kind: 'command';
  service: CmdServiceType;
  typed: string;
  /** With abbreviations written out. */
  full: string;
  outcome: Outcome;
}

export type Action = Command;

export interface User {
  username: string;
  role?: string | undefined;
}

/** One connection of one user. */
export interface Connection {
  /** Such as "SSH session of the admin account". */
  label: string;
  /** `terminal` is an interactive session, and `exec` one SSH exec request. */
  style: 'terminal' | 'exec';
  user: User;
  ends: SocketEnds;
  /** The values of `authn.type` that name the method used. */
  methods: readonly AuthnType[];
  isAdmitted: boolean;
  actions: Action[];
}

export interface Visit extends Connection {
  /** The device's clock just before and just after. */
  from: Instant;
  to: Instant;
}
