import type { DescMessage, MessageInitShape, MessageShape } from '@bufbuild/protobuf';
import { status } from '@grpc/grpc-js';
import { CannotJudge } from '../../support/errors.js';
import { Deadline } from '../../support/waiting.js';
import type { ClientContext } from '../common/context.js';
import type { SocketEnds } from '../common/network.js';
import type { GrpcConnection, Method } from './connection.js';
import { orRefusal, RpcError } from './errors.js';
import { outwaitLock } from './rotation-lock.js';
import { SILENT, type RpcStream } from './stream.js';

export const ABANDONMENTS = ['cancel', 'half-close', 'disconnect'] as const;
export type Abandonment = (typeof ABANDONMENTS)[number];

/** How a stream ended: with OK, with the device's refusal, or not at all. */
export type Ending = 'ok' | 'left open' | RpcError;

export function endingText(ending: Ending): string {
  return ending === 'left open'
    ? 'the stream stays open'
    : `the stream ends with ${ending === 'ok' ? 'OK' : ending.summary}`;
}

export interface RotationKind<In extends DescMessage, Out extends DescMessage> {
  method: Method<In, Out>;
  finalize: MessageInitShape<In>;
}

/**
 * A Rotate stream of any gNSI service: send, verify, then finalize or abandon.
 * It has a connection to itself, so dropping that disturbs nothing else.
 */
export class Rotation<In extends DescMessage, Out extends DescMessage> {
  /** The requests that the device has taken, Finalize among them. */
  readonly accepted: MessageInitShape<In>[] = [];
  private readonly stream: RpcStream<In, Out>;

  constructor(
    private readonly connection: GrpcConnection,
    readonly kind: RotationKind<In, Out>,
    private readonly context: ClientContext,
  ) {
    this.stream = connection.open(kind.method);
  }

  get rpc(): string {
    return this.stream.rpc;
  }

  get ends(): SocketEnds {
    return this.connection.ends;
  }

  /** Throws an RpcError if the device rejects the request. */
  async send(request: MessageInitShape<In>, withinMs = this.context.deadlines.rpc): Promise<MessageShape<Out>> {
    this.stream.send(request);
    const response = await this.stream.receive(withinMs).catch((error: unknown) => {
      this.connection.close();
      throw error;
    });
    if (response) {
      this.accepted.push(request);
      return response;
    }
    this.connection.close();
    throw new RpcError(this.rpc, status.OK, 'the stream ended without a response');
  }

  /** Sends a request and then cancels. Resolves to the device's rejection, if any. */
  offer(request: MessageInitShape<In>): Promise<RpcError | undefined> {
    return rejectionOf(this.send(request).then(() => this));
  }

  /** No source limits the time for storing a change, so it gets as long as any request. */
  async finalize(request: MessageInitShape<In> = this.kind.finalize): Promise<Ending> {
    const { rpc, streamEnd } = this.context.deadlines;
    this.stream.send(request);
    const ending = await this.halfClose(Math.max(rpc, streamEnd));
    if (ending === 'ok') this.accepted.push(request);
    return ending;
  }

  /** Ends the stream without finalize. The device may need a moment more to roll back. */
  async abandon(how: Abandonment = 'cancel'): Promise<void> {
    if (how === 'half-close') await this.halfClose(this.context.deadlines.streamEnd);
    else if (how === 'disconnect') this.connection.drop();
    else {
      this.stream.cancel();
      // The connection stays if it can, so that it is the cancel alone that has to cause the rollback.
      this.connection.spare();
    }
  }

  /** Sends nothing, and waits for the device to end the stream. Stray messages are read and ignored. */
  async ending(withinMs: number): Promise<Ending> {
    const deadline = new Deadline(withinMs);
    while (!deadline.hasPassed) {
      const next = await orRefusal(this.stream.awaitNext(deadline));
      if (next === undefined || next instanceof RpcError) return next ?? 'ok';
      if (next === SILENT) break;
    }
    return 'left open';
  }

  /** Cancelling at once could race with a commit, and a new rotation could meet the lock of this one. */
  private async halfClose(withinMs: number): Promise<Ending> {
    this.stream.halfClose();
    const ending = await this.ending(withinMs);
    this.connection.close();
    return ending;
  }
}

/** What is left to do with a rotation of any service once its first request is sent. */
export type AnyRotation = Pick<Rotation<DescMessage, DescMessage>, 'rpc' | 'send' | 'finalize' | 'abandon' | 'ending'>;

/** A device that is still storing the change may yet lose it to the suite's cancel, so nothing can be judged after that. */
export async function finalizeInTime(
  rotation: AnyRotation,
  request?: MessageInitShape<DescMessage>,
): Promise<'ok' | RpcError> {
  const ending = await rotation.finalize(request);
  if (ending !== 'left open') return ending;
  throw new CannotJudge(`timed out: ${rotation.rpc} did not end after Finalize (profile.deadlines.rpc)`);
}

/** Cancels the rotation if its request is accepted. Resolves to the device's rejection, if any. */
export async function rejectionOf(staging: Promise<AnyRotation>): Promise<RpcError | undefined> {
  const rotation = await orRefusal(staging);
  if (rotation instanceof RpcError) return rotation;
  await rotation.abandon();
  return undefined;
}

export interface Begun<In extends DescMessage, Out extends DescMessage> {
  rotation: Rotation<In, Out>;
  answer: MessageShape<Out>;
}

/** Opens a rotation with its first request, waiting out the lock of one that is still ending. A rejection is thrown. */
export async function beginRotation<In extends DescMessage, Out extends DescMessage>(
  open: () => Rotation<In, Out>,
  request: MessageInitShape<In>,
  context: ClientContext,
  withinMs?: number,
): Promise<Begun<In, Out>> {
  const attempt = async (): Promise<Begun<In, Out>> => {
    const rotation = open();
    return { rotation, answer: await rotation.send(request, withinMs) };
  };
  return outwaitLock(attempt, context);
}
