import { addressText } from '../../support/address.js';
import { CannotJudge } from '../../support/errors.js';
import type { SocketEnds } from '../common/network.js';
import type { Handshake } from './handshake.js';

/** The server denied authentication. That is an answer, unlike a connection that failed. */
export class LoginRefused extends CannotJudge {
  readonly ends: SocketEnds;
  readonly methods: readonly string[];
  readonly submitted: string | undefined;

  constructor(username: string, { ends, methods, submitted }: Handshake) {
    const how = submitted ? `by ${submitted}` : `with the methods on offer (${methods.join(', ')})`;
    super(`SSH to ${addressText(ends.device)}: the login of "${username}" ${how} was refused`);
    this.ends = ends;
    this.methods = methods;
    this.submitted = submitted;
  }
}
