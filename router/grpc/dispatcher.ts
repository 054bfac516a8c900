import { once } from 'node:events';
import { create, fromBinary, toBinary, type DescMethod, type DescService, type Message } from '@bufbuild/protobuf';
import { Metadata, status, type Server, type ServerDuplexStream } from '@grpc/grpc-js';
import { StatusError } from '../basics/status-error.js';
import type { Call, GrpcConnection, Handlers } from '../rpc/call.js';
import type { Gate } from './gate.js';

type Stream = ServerDuplexStream<Message, Message>;
type AnyHandler = (input: unknown, call: Call) => unknown;

/** Left to itself, each abort would make an exception and its stack. */
const CALL_IS_OVER = new Error('the call is over');

/** Takes each RPC through the gate to its handler. */
export class Dispatcher {
  readonly services = new Map<DescService, object>();

  constructor(private readonly gate: Gate) {}

  add<Service extends DescService>(service: Service, handlers: Handlers<Service>): void {
    this.services.set(service, handlers);
  }

  /** Every method is registered as a two-way stream, which is the same on the wire, so that all share one path. */
  register(server: Server, connectionOf: (peer: string) => GrpcConnection | undefined): void {
    for (const method of [...this.services.keys()].flatMap((service) => service.methods)) {
      server.register(
        pathOf(method),
        (stream: Stream) => void this.serve(method, stream, connectionOf(stream.getPeer())),
        (message: Message) => Buffer.from(toBinary(method.output, message)),
        (bytes: Buffer) => fromBinary(method.input, bytes),
        'bidi',
      );
    }
  }

  private async serve(method: DescMethod, stream: Stream, connection: GrpcConnection | undefined): Promise<void> {
    const over = new AbortController();
    const { signal } = over;
    stream.once('cancelled', () => over.abort(CALL_IS_OVER));
    try {
      if (!connection) throw new StatusError(status.UNAVAILABLE, 'the connection is closing');
      const sendHeaders = (): void => stream.sendMetadata(new Metadata());
      const call = { method, path: pathOf(method), metadata: stream.metadata, connection, signal, sendHeaders };
      for await (const response of this.respond(call, stream.iterator({ destroyOnReturn: false }))) {
        if (!stream.write(create(method.output, response))) await once(stream, 'drain', { signal });
      }
      stream.end();
    } catch (error) {
      if (signal.aborted || stream.destroyed) return;
      const code = error instanceof StatusError ? error.code : status.INTERNAL;
      stream.emit('error', { code, details: error instanceof Error ? error.message : String(error) });
    } finally {
      over.abort(CALL_IS_OVER);
    }
  }

  async *respond(call: Call, received: AsyncIterable<Message>): AsyncGenerator<Record<string, unknown>> {
    const { method } = call;
    const input = await this.gate.admit(call, received);
    const handlers = this.services.get(method.parent) as Record<string, AnyHandler | undefined> | undefined;
    const handler = handlers?.[method.localName];
    if (!handler) throw new StatusError(status.UNIMPLEMENTED, `${call.path} is not implemented`);
    try {
      const output = handler.call(handlers, input, call);
      if (method.methodKind === 'unary') yield (await output) as Record<string, unknown>;
      else yield* output as AsyncIterable<Record<string, unknown>>;
    } catch (error) {
      if (error instanceof StatusError && error.code === status.PERMISSION_DENIED) call.accountDenial?.(error.message);
      throw error;
    }
  }
}

function pathOf(method: DescMethod): string {
  return `/${method.parent.typeName}/${method.name}`;
}
