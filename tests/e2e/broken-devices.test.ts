import { createHash } from 'node:crypto';
import { connect, type Socket } from 'node:net';
import { Readable } from 'node:stream';
import { create, toBinary } from '@bufbuild/protobuf';
import { Server, ServerCredentials, type ServerDuplexStream } from '@grpc/grpc-js';
import { expect, onTestFinished, test, vi } from 'vitest';
import { Deframer } from '../../harness/clients/netconf/framing.js';
import { Terminal } from '../../harness/clients/terminal/terminal.js';
import { TEST_NAMES } from '../../harness/dut/test-names.js';
import { journey } from '../../harness/journey/journey.js';
import { DEFAULT_OPTIONS } from '../../harness/judging/options.js';
import { must } from '../../harness/judging/requirement.js';
import { accountListing } from '../../harness/leftovers/listings.js';
import { prepareBench } from '../../harness/runner/bench.js';
import { executeJourney } from '../../harness/runner/execute.js';
import type { DutEntry } from '../../harness/testbed/schema.js';
import { SubscribeResponseSchema } from '../../proto/gen/gnmi/gnmi_pb.js';
import { handleOn, listen, routerFixture } from '../support/device.js';
import { checksIn, PATIENCE, Workspace } from '../support/workspace.js';

const NOISE = createHash('shake256', { outputLength: 2 ** 16 }).digest();
const endless = (chunk: Buffer) =>
  new Readable({
    read() {
      setImmediate(() => this.push(chunk));
    },
  });

/** What a broken device does to each connection, old or new. */
const BREAKDOWNS = {
  stalls: (socket: Socket) => void socket.resume(),
  dies: (socket: Socket) => void socket.destroy(),
  babbles: (socket: Socket) => void socket.resume().write(NOISE),
  floods: (socket: Socket) => void endless(NOISE).pipe(socket.resume()),
};

/** A router behind a relay, which breaks down when told to, or at the n-th SSH connection that it gets while it has a test account. */
async function breakable(how: keyof typeof BREAKDOWNS, atSshConnection = Infinity) {
  const { entry, dut } = await routerFixture();
  const links: [Socket, Socket][] = [];
  let [isBroken, sshConnections] = [false, 0];
  function breakDown() {
    isBroken = true;
    for (const [near, far] of links.splice(0)) {
      far.unpipe().destroy();
      BREAKDOWNS[how](near.unpipe());
    }
  }
  const hasTestAccount = async () => TEST_NAMES.account.occursIn(await accountListing(dut));
  async function accept(near: Socket, port: number) {
    if (port === entry.ssh!.port && (await hasTestAccount()) && ++sshConnections === atSshConnection) breakDown();
    if (isBroken) return BREAKDOWNS[how](near);
    const far = connect(port, entry.host).on('error', () => near.destroy());
    links.push([near, far]);
    near.pipe(far).pipe(near);
  }
  const relay = async (port: number) => (await listen((near) => void accept(near, port))).port;
  const relayed: DutEntry = {
    ...entry,
    netconf: undefined,
    https: undefined,
    addressTranslation: true,
    grpc: { ...entry.grpc, port: await relay(entry.grpc!.port!) },
    ssh: { ...entry.ssh, port: await relay(entry.ssh!.port!) },
    profile: { ...entry.profile, deadlines: { connect: 5, rpc: 5, settle: 1 } },
  };
  return { entry: relayed, breakDown };
}

test('devices that break down in mid-journey end in error, and the sound one passes', async () => {
  const workspace = new Workspace();
  const duts: Record<string, object> = { sound: { embedded: {} } };
  for (const how of ['stalls', 'dies', 'babbles', 'floods'] as const) duts[how] = (await breakable(how, 2)).entry;
  const { code, output } = await workspace.cli(
    'run',
    workspace.testbed(duts),
    '--journey',
    'ACCTZ-3.1',
    '--journey',
    'ACCTZ-4.1',
  );
  const report = workspace.report();
  const [sound, ...broken] = report.duts;
  expect(sound!.verdict).toBe('pass');
  for (const { journeys } of broken) {
    expect(journeys.map(({ verdict }) => verdict)).toEqual(['error', 'error']);
    expect(journeys[0]!.leftBehind).not.toEqual([]);
    expect(journeys[1]!.reason).toContain('the device stopped answering during ACCTZ-3.1');
  }
  expect(checksIn(report).filter(({ verdict }) => verdict === 'fail' || verdict === 'warn')).toEqual([]);
  expect(output).not.toMatch(/\n\s+at |a fault in the/i);
  expect(code).toBe(3);
});

test('a miss is a failure only if the device still answers', async () => {
  vi.stubEnv('GNSI_CONFORMANCE_STATE_DIR', new Workspace().folder);
  const { entry, breakDown } = await breakable('dies');
  const { signal } = new AbortController();
  const bench = await prepareBench({ entry, interrupt: signal }, ['acctz']);
  onTestFinished(() => bench.release());
  const row = must('test.row', 'A record comes.', 'test');
  const missing = journey('Test-1', { title: 'Test', needs: [], requirements: [row] }, ({ check }) => {
    check(row).holds(false, 'a record', 'none');
    return Promise.resolve();
  });
  expect((await executeJourney(missing, bench, DEFAULT_OPTIONS, signal)).verdict).toBe('fail');
  breakDown();
  expect((await executeJourney(missing, bench, DEFAULT_OPTIONS, signal)).checks).toMatchObject([
    { verdict: 'error', reason: expect.stringMatching(/stopped answering.*expected a record, actual none/) },
  ]);
});

/** A gNMI server that answers any subscription with updates of this size, for ever. */
async function floodingGnmi(bytes: number) {
  const val = { value: { case: 'bytesVal' as const, value: new Uint8Array(bytes) } };
  const response = create(SubscribeResponseSchema, { response: { case: 'update', value: { update: [{ val }] } } });
  const message = Buffer.from(toBinary(SubscribeResponseSchema, response));
  const server = new Server();
  const same = (buffer: Buffer) => buffer;
  const seen = { cancellations: 0 };
  const flood = (call: ServerDuplexStream<Buffer, Buffer | string>) => {
    call.on('cancelled', () => (seen.cancellations += 1));
    new Readable({
      objectMode: true,
      read() {
        this.push(message);
      },
    }).pipe(call);
  };
  server.register('/gnmi.gNMI/Subscribe', flood, same, same, 'bidi');
  const injector = server.createConnectionInjector(ServerCredentials.createInsecure());
  const { port } = await listen((socket) => injector.injectConnection(socket));
  onTestFinished(() => server.forceShutdown());
  return { seen, dut: handleOn({ host: '127.0.0.1', username: 'u', password: 'p', grpc: { port, tls: false } }) };
}

test('a flood of updates, and a message past the limit, are refused', async () => {
  await expect((await floodingGnmi(2 ** 20)).dut.gnmi.subscribeOnce('/a')).rejects.toThrow('more than 32 MiB');
  await expect((await floodingGnmi(65 * 2 ** 20)).dut.gnmi.subscribeOnce('/a')).rejects.toThrow('larger than max');
});

test('a stream that nobody reads is cancelled before it fills the memory', async () => {
  const { dut, seen } = await floodingGnmi(20 * 2 ** 20);
  dut.gnmi.subscribe('/a');
  await vi.waitFor(() => expect(seen.cancellations).toBe(1), PATIENCE);
});

test('endless terminal output and an endless NETCONF message are refused', async () => {
  const { port } = await listen((socket) => endless(Buffer.alloc(2 ** 16, 'x')).pipe(socket));
  const terminal = new Terminal(connect(port, '127.0.0.1'), 'console', handleOn({ host: '127.0.0.1' }));
  await expect(terminal.expect(() => false, 'a prompt')).rejects.toThrow('more than 4 MiB of output');
  expect(() => new Deframer().push(Buffer.alloc(17 * 2 ** 20))).toThrow('more than 16 MiB');
});
