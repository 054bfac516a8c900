import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { readdirSync } from 'node:fs';
import { connect } from 'node:net';
import { resolve } from 'node:path';
import type { Duplex } from 'node:stream';
import { connect as connectTls } from 'node:tls';
import type { DescService } from '@bufbuild/protobuf';
import { BytesValueSchema } from '@bufbuild/protobuf/wkt';
import { status } from '@grpc/grpc-js';
import { expect, test } from 'vitest';
import { GrpcConnection, rpcName } from '../../harness/clients/grpc/connection.js';
import { orRefusal, RpcError } from '../../harness/clients/grpc/errors.js';
import type { Dut } from '../../harness/dut/dut.js';
import { routerFixture } from '../support/device.js';

const noise = (seed: number, outputLength: number) =>
  createHash('shake256', { outputLength }).update(`${seed}`).digest();

const modules = await Promise.all(
  readdirSync('proto/gen', { recursive: true, encoding: 'utf8' })
    .filter((path) => path.endsWith('_pb.ts'))
    .map((path) => import(resolve('proto/gen', path)) as Promise<Record<string, Partial<DescService>>>),
);
const METHODS = modules
  .flatMap((exports) => Object.values(exports))
  .flatMap(({ kind, methods }) => (kind === 'service' ? methods! : []));

async function expectAlive(dut: Dut) {
  dut.reconnect();
  expect((await dut.gnmi.leaf('/system/state/hostname')).value).toBe('reference');
  expect((await (await dut.ssh.logIn(dut.config.login!)).exec('show version')).exitStatus).toBe(0);
  await dut.netconf.admin();
}

test.for([undefined, { username: 'admin', password: 'wrong' }, { username: '', password: '' }])(
  'no RPC is answered with the login %j',
  async (login) => {
    const { dut } = await routerFixture();
    const connection = new GrpcConnection({ ...dut.config.grpc.gnmi, login }, dut);
    const codes = new Map<string, unknown>();
    for (const method of METHODS) {
      const answer = await orRefusal(connection.call(method, {}));
      codes.set(rpcName(method), answer instanceof RpcError ? answer.code : 'answered');
    }
    expect(codes.size).toBeGreaterThan(25);
    expect([...codes].filter(([, code]) => code !== status.UNAUTHENTICATED)).toEqual([]);
  },
);

test('the router outlives noise on every port, before and after a login', async () => {
  const { dut, entry } = await routerFixture();
  const { host, grpc, ssh, https, console, netconf } = entry;
  async function pour(stream: Duplex, bytes: Buffer) {
    stream.on('error', () => undefined).resume();
    await new Promise((done) => stream.write(bytes, done));
    stream.destroy();
  }
  const shell = await dut.ssh.logIn(dut.config.login!);
  for (const [seed, length] of [1, 5, 40, 300, 5000, 2 ** 17].entries()) {
    const bytes = noise(seed, length);
    for (const { port } of [grpc!, ssh!, https!, console!, netconf!]) await pour(connect(port!, host), bytes);
    await pour(connect(ssh!.port!, host), Buffer.concat([Buffer.from('SSH-2.0-x\r\n'), bytes]));
    for (const { port } of [grpc!, https!]) {
      const tls = connectTls({ host, port, rejectUnauthorized: false });
      await once(tls, 'secureConnect');
      await pour(tls, Buffer.concat([Buffer.from('PRI * HTTP/2.0\r\n\r\nSM\r\n\r\n'), bytes]));
    }
    await pour(await shell.openSubsystem('netconf'), Buffer.concat([bytes, Buffer.from(']]>]]>')]));
    (await shell.openTerminal()).press(bytes.toString('latin1', 0, 5000));
  }
  await expectAlive(dut);
});

test('the router outlives malformed and oversized requests', async () => {
  const { dut } = await routerFixture();
  // Field 1 of most requests is a message, so this puts noise where the router has to decode one.
  const send = (method: (typeof METHODS)[number], value: Buffer) => {
    const stream = dut.open({ ...method, input: BytesValueSchema });
    stream.send({ value });
    stream.halfClose();
    return stream
      .receive(dut.deadlines.rpc)
      .then(() => 'answered', String)
      .finally(() => stream.cancel());
  };
  const methods = METHODS.filter(({ name }) => !/Reboot|RecordSubscribe/.test(name));
  for (const [seed, method] of methods.entries())
    expect(await send(method, noise(seed, 64))).not.toContain('timed out');
  expect(await send(methods[0]!, Buffer.alloc(65 * 2 ** 20))).toContain('larger than max');
  await expectAlive(dut);
});
