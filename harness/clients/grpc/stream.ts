import { create, type DescMessage, type MessageInitShape, type MessageShape } from '@bufbuild/protobuf';
import { status, type ClientDuplexStream, type StatusObject } from '@grpc/grpc-js';
import { CannotJudge } from '../../support/errors.js';
import { Deadline, Doorbell } from '../../support/waiting.js';

const MAX_KEPT_BYTES = 32 * 2 ** 20;

export const SILENT = Symbol('nothing arrived in time');

/** A message with its length on the wire. */
export interface Arrival<Message> {
  message: Message;
  bytes: number;
}

/** What a stream needs of its connection. */
export interface StreamOwner {
  /** Throws if the journey is over. */
  checkAlive(): void;

  awaiting<T>(ms: number, answer: Promise<T>): Promise<T>;
  noteAnswer(status?: StatusObject): void;
  failure(status: StatusObject): Error;
  silence(waitedMs: number): Error;
}

/** One RPC of any shape. Messages are pulled, so a device that floods is held back by flow control. */
export class RpcStream<In extends DescMessage, Out extends DescMessage> {
  /** The total length of the messages that `listen` has returned. */
  bytesRead = 0;
  private readonly bell = new Doorbell();
  private status: StatusObject | undefined;

  constructor(
    readonly rpc: string,
    private readonly input: In,
    private readonly call: ClientDuplexStream<MessageShape<In>, Arrival<MessageShape<Out>>>,
    private readonly owner: StreamOwner,
    /** Passes when the call starts. */
    private readonly turn: Deadline,
  ) {
    call.on('readable', this.bell.ring);
    // Each error is followed by its status.
    call.on('error', () => undefined);
    call.on('status', (final: StatusObject) => {
      this.status = final;
      owner.noteAnswer(final);
      this.bell.ring();
    });
  }

  /** For a reader that keeps all that it reads. */
  refuseFlood(): void {
    if (this.bytesRead <= MAX_KEPT_BYTES) return;
    this.cancel();
    throw new CannotJudge(`${this.rpc} floods: the device sent more than ${MAX_KEPT_BYTES / 2 ** 20} MiB`);
  }

  send(request: MessageInitShape<In>): void {
    this.call.write(create(this.input, request));
  }

  halfClose(): void {
    this.call.end();
  }

  cancel(): void {
    this.call.cancel();
  }

  /** The next message, undefined if the stream has ended with OK, or SILENT. Any other ending throws. */
  async listen(deadline: Deadline): Promise<MessageShape<Out> | undefined | typeof SILENT> {
    for (;;) {
      this.owner.checkAlive();
      const arrival = this.call.read() as Arrival<MessageShape<Out>> | null;
      if (arrival) {
        this.owner.noteAnswer();
        this.bytesRead += arrival.bytes;
        return arrival.message;
      }
      if (this.status?.code === status.OK) return undefined;
      if (this.status) throw this.owner.failure(this.status);
      if (deadline.hasPassed) return SILENT;
      await this.bell.wait(deadline);
    }
  }

  /** Gives notice of a long wait for something on this stream. */
  awaiting<T>(ms: number, wait: Promise<T>): Promise<T> {
    return this.owner.awaiting(ms, wait);
  }

  /** Like `listen`, for a caller that has nothing else to do meanwhile. */
  awaitNext(deadline: Deadline): Promise<MessageShape<Out> | undefined | typeof SILENT> {
    return this.awaiting(deadline.remainingMs, this.listen(deadline));
  }

  /** Like `awaitNext`, where silence is an error. */
  async receive(withinMs: number): Promise<MessageShape<Out> | undefined> {
    const next = await this.awaitNext(new Deadline(this.turn.remainingMs + withinMs));
    if (next !== SILENT) return next;
    this.cancel();
    throw this.owner.silence(withinMs);
  }
}
