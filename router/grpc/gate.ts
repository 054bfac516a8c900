import type { Message } from '@bufbuild/protobuf';
import { status } from '@grpc/grpc-js';
import { AuthnDetail_AuthnType as AuthnType } from '../../proto/gen/gnsi/acctz_pb.js';
import type { Accounts } from '../aaa/accounts.js';
import { authorize, type Decision } from '../aaa/roles.js';
import type { Authentication } from '../aaa/session.js';
import type { Accountant } from '../acctz/accountant.js';
import type { AuthzService } from '../authz/service.js';
import { invalid, StatusError } from '../basics/status-error.js';
import type { Call } from '../rpc/call.js';

/** Authenticates, authorizes and accounts every RPC before a handler sees it. */
export class Gate {
  constructor(
    private readonly accounts: Accounts,
    private readonly accountant: Accountant,
    private readonly authz: AuthzService,
    private readonly isOffered: (call: Call) => boolean,
  ) {}

  /** Resolves to the handler's input: one request, or a stream of them. */
  async admit(call: Call, received: AsyncIterable<Message>): Promise<Message | AsyncIterable<Message>> {
    const caller = this.authenticate(call);
    if (caller.refusal !== undefined) {
      this.accountant.refusedRpc(call, caller);
      throw new StatusError(status.UNAUTHENTICATED, 'authentication failed');
    }
    call.user = caller.identity;
    if (!this.isOffered(call))
      throw new StatusError(status.UNIMPLEMENTED, 'this gRPC server does not offer the service');
    const request = call.method.methodKind === 'bidi_streaming' ? undefined : await firstOf(received);
    const decision = this.authorize(call, caller);
    if (request || !decision.permitted) this.accountant.rpc(call, caller, decision, request);
    if (!decision.permitted) throw this.denial(decision);
    call.accountDenial = (detail) => this.accountant.rpc(call, caller, { permitted: false, detail }, request);
    return request ?? accounted(received, (message) => this.accountant.rpc(call, caller, decision, message));
  }

  /** Of a login that is sent twice, the first counts. */
  authenticate({ metadata, connection }: Call): Authentication {
    const [username] = metadata.get('username');
    const [password] = metadata.get('password');
    if (username === undefined && connection.certificate) {
      const { commonName, uris } = connection.certificate;
      return { type: AuthnType.TLSCERT, identity: uris[0] ?? commonName, role: this.accounts.roleOf(commonName) };
    }
    return this.accounts.checkPassword(String(username ?? ''), String(password ?? ''));
  }

  /** The policy and the account's role both have to permit. A certificate that names no account has only the policy. */
  authorize(call: Call, caller: Authentication): Decision {
    if (!this.authz.permits(call, caller)) return { permitted: false, detail: 'denied by the authz policy' };
    const isAccount =
      caller.type !== AuthnType.TLSCERT || this.accounts.exists(call.connection.certificate?.commonName ?? '');
    return isAccount ? authorize(caller.role, 'rpc', call.path) : { permitted: true, detail: 'a trusted certificate' };
  }

  denial({ detail }: Decision): StatusError {
    return new StatusError(status.PERMISSION_DENIED, detail);
  }
}

async function firstOf(messages: AsyncIterable<Message>): Promise<Message> {
  for await (const message of messages) return message;
  throw invalid('the call carried no request');
}

/** Accounts each message of a stream, or the bare call if it never carries one. */
async function* accounted(
  messages: AsyncIterable<Message>,
  account: (message?: Message) => void,
): AsyncGenerator<Message> {
  let count = 0;
  try {
    for await (const message of messages) {
      count += 1;
      account(message);
      yield message;
    }
  } finally {
    if (count === 0) account();
  }
}
