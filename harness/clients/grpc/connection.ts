import { isIPv4 } from 'node:net';
import {
  fromBinary,
  toBinary,
  type DescMessage,
  type DescMethod,
  type Message,
  type MessageInitShape,
  type MessageShape,
} from '@bufbuild/protobuf';
import { Client, Metadata, status, type StatusObject } from '@grpc/grpc-js';
import { addressText, type Address } from '../../support/address.js';
import { CannotJudge, ConnectionError } from '../../support/errors.js';
import { whileWaiting } from '../../support/notices.js';
import { inSeconds } from '../../support/time.js';
import { Deadline } from '../../support/waiting.js';
import type { ClientContext } from '../common/context.js';
import { claims, doubtsOf, type Claim } from '../common/doubts.js';
import { MAX_NOTED_BYTES, sizeNote, type ExchangeEvent, type Noting } from '../common/exchange.js';
import { lateWritesOf } from '../common/late-writes.js';
import type { SocketEnds } from '../common/network.js';
import { Distrust, type TlsSettings } from '../common/tls.js';
import { policyOriginsOf } from '../privacy/policies.js';
import { shownMessage } from '../privacy/shown-message.js';
import { startingAt } from './delayed-start.js';
import {
  isAboutAccess,
  isPortClosed,
  isRefusedLogin,
  isThrottling,
  isTransportFailure,
  NeverListening,
  RpcError,
  silenceCause,
  statusName,
  Throttled,
  transportCause,
} from './errors.js';
import { withTarget } from './gnmi-target.js';
import { SocketCredentials } from './socket-credentials.js';
import { RpcStream, type StreamOwner } from './stream.js';

export interface GrpcEndpoint extends Address {
  tls: TlsSettings | false;
  /** Sent as metadata with every call. */
  login: { username: string; password: string } | undefined;
  /** Further metadata. */
  headers?: Record<string, string>;
}

/** A list stands for a header that is repeated. */
export type Headers = Record<string, string | string[]>;

export type Method<In extends DescMessage, Out extends DescMessage> = Pick<
  DescMethod,
  'name' | 'parent' | 'methodKind'
> & {
  input: In;
  output: Out;
};

const MAX_MESSAGE_BYTES = 64 * 2 ** 20;
/** grpc-js reads 16 messages ahead, whatever their size. */
const MAX_UNREAD_BYTES = 2 * MAX_MESSAGE_BYTES;
/** Streams have a deadline for each message; this one ends a stream that the suite has lost track of. */
const STREAM_LIFETIME_MS = 3_600_000;

const CANCEL_FLUSH_MS = 250;

const CHANNEL_OPTIONS = {
  'grpc.max_receive_message_length': MAX_MESSAGE_BYTES,
  // The suite has to know its own socket, and what the device did with each single call.
  'grpc.use_local_subchannel_pool': 1,
  'grpc.enable_http_proxy': 0,
  'grpc.enable_retries': 0,
  'grpc.service_config_disable_resolution': 1,
  'grpc.enable_channelz': 0,
};

/** For a name, grpc-js sets up a DNS resolver of its own on each connection. */
function targetOf(address: Address): string {
  return `${isIPv4(address.host) ? 'ipv4' : 'dns'}:${addressText(address)}`;
}

export function rpcName(method: Pick<DescMethod, 'name' | 'parent'>): string {
  return `/${method.parent.typeName}/${method.name}`;
}

/** One TCP connection to a gRPC server. It is made by the first call. */
export class GrpcConnection {
  private readonly credentials: SocketCredentials;
  private readonly client: Client;
  private readonly claims: Record<'transport' | 'login', Claim>;
  private readonly openCalls = new Set<{ cancel(): void }>();
  private handshakeTimer: NodeJS.Timeout | undefined;
  private firstTurn: Deadline | undefined;
  private hasFailed = false;
  private hasTimedOut = false;
  private hasAnswered = false;
  private closedBecause: string | undefined;

  constructor(
    private readonly endpoint: GrpcEndpoint,
    private readonly context: ClientContext,
  ) {
    context.signal.throwIfAborted();
    this.claims = { transport: claims.transport(endpoint), login: claims.login(endpoint) };
    this.credentials = new SocketCredentials(endpoint, context);
    this.client = new Client(targetOf(context.route?.entrance ?? endpoint), this.credentials, {
      ...CHANNEL_OPTIONS,
      'grpc.default_authority': addressText(endpoint),
    });
    context.signal.addEventListener('abort', () => this.close(), { once: true });
  }

  /** False once the transport has failed. A new connection is quicker than grpc-js's back-off. */
  get isUsable(): boolean {
    return !this.hasFailed && this.closedBecause === undefined && !this.credentials.link?.socket.destroyed;
  }

  /** In DER, once a TLS handshake has completed on our side. It need not be trusted. */
  get serverCertificate(): Buffer | undefined {
    return this.credentials.link?.serverCertificate;
  }

  /** Whether the suite has hung up because of the server's certificate. */
  get distrustsServer(): boolean {
    return this.credentials.link?.error instanceof Distrust;
  }

  /** Whether a TCP connection was made, whatever became of it. */
  get hasConnected(): boolean {
    return this.credentials.link !== undefined;
  }

  /** Whether the device or TLS has ended the TCP connection, as opposed to a timeout of ours or a limit on connections. */
  get wasCutOff(): boolean {
    const { link } = this.credentials;
    return link !== undefined && !link.turnedAway?.crowd && this.closedBecause === undefined && !this.hasTimedOut;
  }

  /** Whether it failed before the server had answered any call, and not for a timeout of ours. */
  get wasTurnedAway(): boolean {
    return this.hasFailed && !this.hasAnswered && !this.hasTimedOut;
  }

  get ends(): SocketEnds {
    if (!this.credentials.link) throw new CannotJudge('the gRPC connection has not been made yet');
    return this.credentials.link.ends;
  }

  async call<In extends DescMessage, Out extends DescMessage>(
    method: Method<In, Out>,
    request: MessageInitShape<In>,
    withinMs = this.context.deadlines.rpc,
    noting?: Noting,
  ): Promise<MessageShape<Out>> {
    const stream = this.open(method, withinMs, noting);
    stream.send(request);
    stream.halfClose();
    const response = await stream.receive(withinMs);
    if (response && !(await stream.receive(withinMs))) return response;
    stream.cancel();
    throw this.failure(`${stream.rpc} was not answered by exactly one message`);
  }

  open<In extends DescMessage, Out extends DescMessage>(
    method: Method<In, Out>,
    lifetimeMs = STREAM_LIFETIME_MS,
    noting: Noting = 'content',
    /** Metadata for this call alone. */
    headers?: Headers,
  ): RpcStream<In, Out> {
    const rpc = rpcName(method);
    const owner = this.ownerOf(rpc, lifetimeMs);
    owner.checkAlive();
    if (this.closedBecause !== undefined) throw this.failure(this.closedBecause);
    const turn = this.takeTurn();
    this.watchHandshake(turn);
    let bytesArrived = 0;
    const call = this.client.makeBidiStreamRequest(
      rpc,
      (request: MessageShape<In>) => {
        const message = withTarget(request, this.context.gnmiTarget);
        const bytes = Buffer.from(toBinary(method.input, message));
        this.note('sent', rpc, method.input, message, bytes);
        return bytes;
      },
      (bytes) => {
        bytesArrived += bytes.length;
        if (bytesArrived - stream.bytesRead > MAX_UNREAD_BYTES) throw new Error('the device floods the stream');
        const message = fromBinary(method.output, bytes);
        this.context.accepted.add(rpc);
        this.noteSignOfLife(method, status.OK);
        this.note('received', rpc, method.output, message, bytes, noting);
        return { message, bytes: bytes.length };
      },
      this.metadata(headers),
      { deadline: Date.now() + turn.ms + lifetimeMs, interceptors: turn.ms > 0 ? [startingAt(turn)] : [] },
    );
    this.openCalls.add(call);
    call.once('status', (final: StatusObject) => {
      this.openCalls.delete(call);
      if (!isTransportFailure(final)) this.noteSignOfLife(method, final.code);
      if (isRefusedLogin(final) && { ...this.endpoint.login, ...headers }.username !== undefined)
        this.context.restraint.noteFailure('grpc', this.endpoint, 'refused');
      // The end of a unary call that went well tells nothing more than its response.
      if (final.code === status.OK && method.methodKind === 'unary') return;
      this.context.exchange.note(final.details === 'Cancelled on client' ? 'sent' : 'received', rpc, () =>
        `status ${statusName(final.code)} ${final.details}`.trim(),
      );
    });
    const stream: RpcStream<In, Out> = new RpcStream(rpc, method.input, call, owner, turn);
    return stream;
  }

  /** From now on it is closed if the device has no room for another. */
  spare(): void {
    const { link } = this.credentials;
    if (link) this.context.restraint.turnstile('grpc', this.endpoint).offerSpare(link.socket, () => this.close());
  }

  /** A TCP reset. Unlike a cancel, it shows the device no half-close first. */
  drop(): void {
    this.credentials.link?.socket.resetAndDestroy();
    this.close();
  }

  close(because = 'the suite closed the connection'): void {
    this.closedBecause ??= because;
    clearTimeout(this.handshakeTimer);
    const hadCalls = this.openCalls.size > 0;
    for (const call of this.openCalls) call.cancel();
    this.client.close();
    this.credentials.close();
    const { link } = this.credentials;
    const destroy = (): void => void (link?.tls ?? link?.socket)?.destroy();
    // A device has to roll back on a cancel, but only should on a lost connection, so the cancel has to get out first.
    if (hadCalls) setTimeout(destroy, CANCEL_FLUSH_MS).unref();
    else destroy();
  }

  /** Passes when a call may start, within the limits on calls, new connections and failed logins. */
  private takeTurn(): Deadline {
    const { pacer, restraint } = this.context;
    const turns = [
      pacer.takeTurn(),
      restraint.budget('grpc', this.endpoint).turn,
      (this.firstTurn ??= restraint.pace('grpc', this.endpoint).takeTurn()),
    ];
    return new Deadline(Math.max(...turns.map(({ remainingMs }) => Math.floor(remainingMs))));
  }

  private noteSignOfLife({ name }: Pick<DescMethod, 'name'>, code: status): void {
    const { exchange } = this.context;
    this.hasAnswered = true;
    exchange.lastAnswerAtMs = exchange.elapsedMs;
    const doubts = doubtsOf(this.context);
    doubts.delete(this.claims.transport);
    // Some servers say what they have, or lack, before they look at the login.
    if (name !== 'Capabilities' && code !== status.UNIMPLEMENTED && !isAboutAccess(code))
      doubts.delete(this.claims.login);
  }

  private note(
    direction: ExchangeEvent['direction'],
    rpc: string,
    schema: DescMessage,
    message: Message,
    { length }: Buffer,
    noting: Noting = 'content',
  ): void {
    const { exchange } = this.context;
    const origins = policyOriginsOf(this.context);
    origins.note(direction, message);
    if (length > MAX_NOTED_BYTES || noting === 'size') exchange.note(direction, rpc, sizeNote(length));
    else exchange.note(direction, rpc, () => shownMessage(schema, message, origins));
  }

  private metadata(headers?: Headers): Metadata {
    const metadata = new Metadata();
    const given: Headers = { ...this.endpoint.headers, ...this.endpoint.login, ...headers };
    const entries = Object.entries(given).flatMap(([key, values]) => [values].flat().map((value) => ({ key, value })));
    for (const { key, value } of entries) {
      // grpc-js would refuse it too, but with the value in its message.
      if (/[^ -~]/.test(value))
        throw new CannotJudge(`the ${key} cannot be sent: gRPC metadata takes only printable ASCII`);
      metadata.add(key, value);
    }
    return metadata;
  }

  private watchHandshake(turn: Deadline): void {
    const { connect } = this.context.deadlines;
    this.handshakeTimer ??= setTimeout(() => {
      const { link } = this.credentials;
      const usesTls = this.endpoint.tls !== false;
      const hasAnswered = usesTls ? link?.isSecured : link !== undefined;
      if (!hasAnswered) this.close(silenceCause(link, usesTls, inSeconds(connect)));
    }, turn.ms + connect);
  }

  private ownerOf(rpc: string, lifetimeMs: number): StreamOwner {
    const { coverage, signal } = this.context;
    const usesTls = this.endpoint.tls !== false;
    const silence = (waitedMs: number): Error => {
      this.hasTimedOut = true;
      lateWritesOf(this.context).noteUnanswered(this.context, rpc);
      return this.failure(`${rpc} ${silenceCause(this.credentials.link, usesTls, inSeconds(waitedMs))}`);
    };
    return {
      checkAlive: () => signal.throwIfAborted(),
      awaiting: (ms, answer) =>
        whileWaiting({ what: () => `${rpc} at ${addressText(this.endpoint)}`, ms, signal }, answer),
      noteAnswer(final) {
        if (!final || !isTransportFailure(final))
          coverage.note({ rpc }, final?.code === status.UNIMPLEMENTED ? 'unsupported' : 'exercised');
      },
      silence,
      failure: (final) => {
        if (final.code === status.DEADLINE_EXCEEDED) return silence(lifetimeMs);
        const doubts = doubtsOf(this.context);
        if (!isTransportFailure(final)) {
          if (isThrottling(final)) return new Throttled(rpc, final.details);
          return new RpcError(
            rpc,
            final.code,
            final.details,
            this.context.accepted.has(rpc),
            doubts.has(this.claims.login),
          );
        }
        const isInDoubt = doubts.has(this.claims.transport);
        const cause = this.closedBecause ?? transportCause(final, this.credentials.link, usesTls, isInDoubt);
        return this.failure(cause, isInDoubt && isPortClosed(final) ? NeverListening : ConnectionError);
      },
    };
  }

  private failure(cause: string, Kind = ConnectionError): ConnectionError {
    this.hasFailed = true;
    return new Kind(`gRPC to ${addressText(this.endpoint)}: ${cause}`);
  }
}
