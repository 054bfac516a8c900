// gRPC server reflection. It tells only what the published protos do, so it is outside the gate: no login, no record.
import { EventEmitter, once } from 'node:events';
import { toBinary, type DescFile, type DescService } from '@bufbuild/protobuf';
import { FileDescriptorProtoSchema } from '@bufbuild/protobuf/wkt';
import { status, type Server, type ServerDuplexStream } from '@grpc/grpc-js';

type Stream = ServerDuplexStream<Buffer, Buffer>;
type Responder = (request: Buffer) => Buffer;

const PATHS = ['v1', 'v1alpha'].map((version) => `/grpc.reflection.${version}.ServerReflection/ServerReflectionInfo`);

/** By the names of the services that they describe, and then by path. */
const responders = new Map<string, Promise<Map<string, Responder>>>();

/** The library is loaded at the first call, since most routers never get one. */
export function registerReflection(server: Server, offered: () => DescService[]): void {
  const unchanged = (bytes: Buffer): Buffer => bytes;
  for (const path of PATHS)
    server.register(path, (stream: Stream) => void serve(path, stream, offered()), unchanged, unchanged, 'bidi');
}

async function serve(path: string, stream: Stream, services: readonly DescService[]): Promise<void> {
  const cancel = new AbortController();
  stream.once('cancelled', () => cancel.abort());
  try {
    const key = services.map(({ typeName }) => typeName).join();
    if (!responders.has(key)) responders.set(key, respondersFor(services));
    const respond = (await responders.get(key))?.get(path);
    if (!respond) throw new Error(`${path} is not implemented`);
    for await (const request of stream.iterator({ destroyOnReturn: false }))
      if (!stream.write(respond(request as Buffer))) await once(stream, 'drain', { signal: cancel.signal });
    stream.end();
  } catch (error) {
    if (!stream.destroyed) stream.emit('error', { code: status.INTERNAL, details: (error as Error).message });
  }
}

/** The library offers its handlers only to a server, so it gets one that keeps them. */
async function respondersFor(services: readonly DescService[]): Promise<Map<string, Responder>> {
  const { ReflectionService } = await import('@grpc/reflection');
  const files = new Set(services.flatMap(({ file }) => withImports(file)));
  const fileDescriptorProtos = [...files].map(({ proto }) => Buffer.from(toBinary(FileDescriptorProtoSchema, proto)));
  const definition = { format: 'Protocol Buffer 3 EnumDescriptorProto' as const, type: {}, fileDescriptorProtos };
  const byPath = new Map<string, Responder>();
  new ReflectionService({ definition }, { services: services.map(({ typeName }) => typeName) }).addToServer({
    addService(methods, handlers) {
      for (const [name, method] of Object.entries(methods)) {
        byPath.set(method.path, (request) => {
          let response: unknown;
          const exchange = Object.assign(new EventEmitter(), { write: (message: unknown) => (response = message) });
          (handlers[name] as (stream: EventEmitter) => void)(exchange);
          exchange.emit('data', method.requestDeserialize(request));
          return method.responseSerialize(response);
        });
      }
    },
  });
  return byPath;
}

function withImports(file: DescFile): DescFile[] {
  return [file, ...file.dependencies.flatMap(withImports)];
}
