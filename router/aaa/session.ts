import type { AuthnDetail_AuthnType as AuthnType } from '../../proto/gen/gnsi/acctz_pb.js';
import type { SocketEnds } from '../system/port.js';

/** The outcome of presenting a credential. */
export interface Authentication {
  type: AuthnType;
  identity: string;
  role?: string;
  /** The certificate principal that admitted the user. */
  principal?: string;
  /** Why the credential was refused; absent if it was accepted. */
  refusal?: string;
  /** Whether it was refused only because no AAA server answered. */
  isUndecided?: boolean;
}

/** A user on SSH or on the console. */
export interface Session {
  user: Authentication;
  /** Absent on the serial console. */
  ends?: SocketEnds;
  tty?: string;
}
