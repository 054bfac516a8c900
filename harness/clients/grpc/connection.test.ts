// Also guards socket-credentials.ts and the texts in errors.ts, which depend on the version of grpc-js.
import { promisify } from 'node:util';
import { Server, ServerCredentials, status, type ServerDuplexStream } from '@grpc/grpc-js';
import { expect, onTestFinished, test, vi } from 'vitest';
import { gNMI } from '../../../proto/gen/gnmi/gnmi_pb.js';
import { handleOn, routerFixture } from '../../../tests/support/device.js';
import { ConnectionError } from '../../support/errors.js';
import { orRefusal, RpcError } from './errors.js';

const { capabilities } = gNMI.method;

async function plaintextServer(handle: (call: ServerDuplexStream<Buffer, Buffer>, server: Server) => void) {
  const server = new Server();
  const asIs = (bytes: Buffer) => bytes;
  server.register(
    '/gnmi.gNMI/Capabilities',
    (call: ServerDuplexStream<Buffer, Buffer>) => handle(call, server),
    asIs,
    asIs,
    'bidi',
  );
  const port = await promisify(server.bindAsync.bind(server))('127.0.0.1:0', ServerCredentials.createInsecure());
  onTestFinished(() => server.forceShutdown());
  const dut = handleOn({ host: '127.0.0.1', username: 'u', password: 'p', grpc: { port, tls: false } });
  return { dut, port, connection: dut.dial('gnmi') };
}

test('a plaintext call carries the login and a deadline, and knows its own socket', async () => {
  const seen: unknown[] = [];
  const { connection, port } = await plaintextServer((call) => {
    seen.push(call.getPeer(), call.metadata.get('password')[0], Number.isFinite(Number(call.getDeadline())));
    call.write(Buffer.alloc(0), () => call.end());
  });
  await connection.call(capabilities, {});
  expect(seen).toEqual([`127.0.0.1:${connection.ends.suite.port}`, 'p', true]);
  expect(connection.ends.device).toEqual({ host: '127.0.0.1', port });
});

test("the device's own UNAVAILABLE is a refusal", async () => {
  const { connection } = await plaintextServer((call) =>
    call.emit('error', { code: status.UNAVAILABLE, details: 'busy' }),
  );
  expect(await orRefusal(connection.call(capabilities, {}))).toBeInstanceOf(RpcError);
});

test.for<[string, Parameters<typeof plaintextServer>[0]]>([
  ['dies', (_call, server) => server.forceShutdown()],
  ['sends garbage', (call) => call.write(Buffer.from([0xff, 0xff]))],
  ['stays silent', () => undefined],
])('a device that %s is no refusal, and covers nothing', async ([, handle]) => {
  const { dut, connection } = await plaintextServer(handle);
  await expect(orRefusal(connection.call(capabilities, {}, 500))).rejects.toBeInstanceOf(ConnectionError);
  expect(dut.coverage.result().rpcs).toEqual([]);
});

test('dropping the connection ends its calls on the device', async () => {
  const events: string[] = [];
  const { connection } = await plaintextServer((call) => {
    call.on('cancelled', () => events.push('cancelled')).write(Buffer.alloc(0));
  });
  await connection.open(capabilities).receive(30_000);
  connection.drop();
  await vi.waitFor(() => expect(events).toEqual(['cancelled']), 30_000);
});

test('mutual TLS works with a client certificate, and without one the error says so', async () => {
  const { dut, entry } = await routerFixture({ variations: ['grpc-session-status'] });
  await expect(dut.call(capabilities, {})).resolves.toBeDefined();
  const { ca } = entry.grpc!.tls as { ca: string };
  await expect(handleOn({ ...entry, grpc: { ...entry.grpc, tls: { ca } } }).call(capabilities, {})).rejects.toThrow(
    /client certificate/,
  );
});
