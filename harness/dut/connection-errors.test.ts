import { once } from 'node:events';
import { constants, createServer, type ServerHttp2Stream } from 'node:http2';
import type { AddressInfo } from 'node:net';
import { status } from '@grpc/grpc-js';
import { expect, onTestFinished, test } from 'vitest';
import { System } from '../../proto/gen/gnoi/system_pb.js';
import { handleOn, routerFixture, unusedPort } from '../../tests/support/device.js';
import { GrpcConnection } from '../clients/grpc/connection.js';
import { NeverListening, orRefusal, RpcError } from '../clients/grpc/errors.js';
import { ConnectionError, messageOf } from '../support/errors.js';
import { DeviceSsh } from './ssh.js';

const { time } = System.method;
const HEADERS = { ':status': 200, 'content-type': 'application/grpc' };
const COMPRESSED_GARBAGE = Buffer.from([1, 0, 0, 0, 2, 0xff, 0xff]);
const ADVICE = /Check |Set grpc|set grpc|testbed/;

type Behaviour = (stream: ServerHttp2Stream) => void;

async function deviceThat(behave: Behaviour) {
  const server = createServer().on('stream', (stream: ServerHttp2Stream) =>
    behave(stream.on('error', () => undefined)),
  );
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void server.close());
  const { port } = server.address() as AddressInfo;
  return { server, dut: handleOn({ host: '127.0.0.1', username: 'u', password: 'p', grpc: { port, tls: false } }) };
}

const endsWith =
  (code: status): Behaviour =>
  (stream) =>
    stream.respond({ ...HEADERS, 'grpc-status': code }, { endStream: true });
const sends =
  (encoding: string): Behaviour =>
  (stream) => {
    stream.respond({ ...HEADERS, 'grpc-encoding': encoding });
    stream.write(COMPRESSED_GARBAGE);
  };
const RESETS = [
  'CANCEL',
  'REFUSED_STREAM',
  'ENHANCE_YOUR_CALM',
  'INADEQUATE_SECURITY',
  'INTERNAL_ERROR',
  'NO_ERROR',
] as const;

test.for<[string, Behaviour]>([
  ...RESETS.map((name): [string, Behaviour] => [
    `a reset with ${name}`,
    (stream) => stream.close(constants[`NGHTTP2_${name}`]),
  ]),
  ...['gzip', 'deflate', 'identity', 'snappy'].map((name): [string, Behaviour] => [`garbage as ${name}`, sends(name)]),
  ['HTTP 403', (stream) => stream.respond({ ':status': 403 }, { endStream: true })],
  ['an end without grpc-status', (stream) => stream.respond(HEADERS, { endStream: true })],
])('%s is no refusal', async ([, behave]) => {
  const { dut } = await deviceThat(behave);
  await expect(orRefusal(dut.call(time, {}))).rejects.toBeInstanceOf(ConnectionError);
});

test('a denial is put down to the testbed only until its login has worked', async () => {
  const codes = [status.UNAUTHENTICATED, status.NOT_FOUND, status.UNAUTHENTICATED];
  const { dut } = await deviceThat((stream) => endsWith(codes.shift()!)(stream));
  expect(await dut.call(time, {}).catch(messageOf)).toMatch(/Check the username and password/);
  expect(await orRefusal(dut.call(time, {}))).toBeInstanceOf(RpcError);
  expect(await dut.call(time, {}).catch(messageOf)).toMatch(/UNAUTHENTICATED$/);
});

test('a closed port is put down to the testbed only if it has never answered', async () => {
  const absent = handleOn({ host: '127.0.0.1', grpc: { port: await unusedPort(), tls: false, metadataLogin: false } });
  await expect(absent.call(time, {})).rejects.toBeInstanceOf(NeverListening);
  await expect(absent.call(time, {})).rejects.toThrow('Check the port');

  const { dut, server } = await deviceThat(endsWith(status.UNIMPLEMENTED));
  await orRefusal(dut.call(time, {}));
  dut.reconnect();
  await once(server.close(), 'close');
  expect(await dut.call(time, {}).catch(messageOf)).toMatch(/refused \(ECONNREFUSED\)$/);
});

test('what the suite has made up itself gets no advice', async () => {
  const { dut } = await routerFixture();
  const own = dut.config.grpc.gnoi;
  const failureWith = (change: object) =>
    new GrpcConnection({ ...own, ...change }, dut).call(time, {}).then(() => 'none', messageOf);
  const failures = [
    await failureWith({ login: { username: 'throwaway', password: 'wrong' } }),
    await failureWith({ tls: {} }),
    await failureWith({ port: await unusedPort() }),
  ];
  expect(failures.join()).toMatch(/UNAUTHENTICATED.*not trusted.*ECONNREFUSED/);
  expect(failures.join()).not.toMatch(ADVICE);
});

test('a host key that has changed during the run gets no advice', async () => {
  const { dut } = await routerFixture();
  const stranger = new DeviceSsh({ ...dut.config.ssh, hostKeys: [] }, dut.ssh.installedHostKeys, dut);
  await expect(stranger.greeting()).rejects.toThrow('ssh.hostKeys in the testbed');
  await dut.ssh.greeting();
  await expect(stranger.greeting()).rejects.toThrow(/is not known$/);
});
