import { once } from 'node:events';
import { connect, createServer, type IncomingHttpHeaders, type ServerHttp2Stream } from 'node:http2';
import type { AddressInfo } from 'node:net';
import { onTestFinished } from 'vitest';

const EMPTY_MESSAGE = Buffer.alloc(5);
const HEADERS = { ':status': 200, 'content-type': 'application/grpc' };

export interface Idleness {
  /** Whether a stream gets an empty response to each request, or ends at once without any. */
  answersStreams: boolean;
  /** A router's gRPC port, which serves all but gNSI. Without it, gNMI is idle too. */
  others?: number;
}

/** A plaintext gRPC server that answers OK to everything and does nothing. Resolves to its loopback port. */
export async function idleServer({ answersStreams, others }: Idleness) {
  const server = createServer();
  const sessions = new Set<{ destroy(): void }>();
  server.on('session', (session) => sessions.add(session.on('error', () => undefined)));
  server.on('stream', (stream: ServerHttp2Stream, headers: IncomingHttpHeaders) => {
    const rpc = headers[':path'] ?? '';
    stream.on('error', () => undefined);
    if (others !== undefined && !rpc.startsWith('/gnsi.')) return sessions.add(forward(stream, headers, others));
    stream.respond(HEADERS, { waitForTrailers: true });
    stream.on('wantTrailers', () => stream.sendTrailers({ 'grpc-status': 0 }));
    const isSilent = !answersStreams && /Rotate|Subscribe|Modify/.test(rpc);
    let pending = Buffer.alloc(0);
    stream.on('data', (chunk: Buffer) => {
      pending = Buffer.concat([pending, chunk]);
      while (pending.length >= 5 && pending.length >= 5 + pending.readUInt32BE(1)) {
        pending = pending.subarray(5 + pending.readUInt32BE(1));
        if (isSilent) stream.end();
        else if (stream.writable) stream.write(EMPTY_MESSAGE);
      }
    });
    stream.on('end', () => stream.end());
    return undefined;
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => {
    server.close();
    for (const session of sessions) session.destroy();
  });
  return (server.address() as AddressInfo).port;
}

function forward(stream: ServerHttp2Stream, headers: IncomingHttpHeaders, port: number) {
  const router = connect(`https://127.0.0.1:${port}`, { rejectUnauthorized: false }).on('error', () =>
    stream.destroy(),
  );
  const call = router.request({ ...headers, ':scheme': 'https' }).on('error', () => undefined);
  let ending: IncomingHttpHeaders = {};
  call.on('response', (first) => (ending = first)).on('trailers', (last: IncomingHttpHeaders) => (ending = last));
  stream.respond(HEADERS, { waitForTrailers: true });
  stream.on('wantTrailers', () =>
    stream.sendTrailers({ 'grpc-status': ending['grpc-status'] ?? 14, 'grpc-message': ending['grpc-message'] ?? '' }),
  );
  stream.on('close', () => router.destroy());
  stream.pipe(call).pipe(stream);
  return router;
}
