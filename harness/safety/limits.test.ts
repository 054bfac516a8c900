import { connect, type Socket } from 'node:net';
import { pipeline } from 'node:stream';
import { expect, test } from 'vitest';
import { handleOn, listen, routerFixture } from '../../tests/support/device.js';
import { LoginBudget } from '../clients/limits/login-budget.js';
import { Pace } from '../clients/limits/pace.js';
import { requireAdmission } from '../dut/admission.js';
import { CALLS, statusOfCall } from '../dut/harmless-calls.js';
import { messageOf } from '../support/errors.js';
import { listenForNotices } from '../support/notices.js';
import { execute } from './ssh-steps.js';

/** `turnsAway` deals with a connection itself, if it returns true. */
async function frontOf(port: number, turnsAway: (socket: Socket, count: number) => unknown) {
  let count = 0;
  return listen((socket) => {
    if (turnsAway(socket, ++count)) return;
    const inside = connect({ host: '127.0.0.1', port, noDelay: true });
    pipeline(socket, inside, socket, () => inside.destroy());
  });
}

test('a pace is learnt from two waits close together, and not from one', () => {
  const pace = new Pace(false);
  pace.noteAdmitted(0, false);
  expect(pace.noteAdmitted(1000, true)).toBe(false);
  expect(pace.learntPerMinute).toBeUndefined();
  expect(pace.noteAdmitted(2000, true)).toBe(true);
  expect(pace.learntPerMinute).toBe(60);
  // An outage.
  expect(pace.noteAdmitted(60_000, true)).toBe(false);
  for (let count = 0; count < 64; count++) pace.noteAdmitted(61_000 + count, false);
  expect(pace.learntPerMinute).toBe(120);
});

test.for([
  ['SSH-2.0-OpenSSH_9.7', 'auto', undefined],
  ['SSH-2.0-OpenSSH_9.8p1', 'auto', 12],
  ['SSH-2.0-OpenSSH_10.0p2 Debian-7', 'auto', 12],
  ['SSH-2.0-OpenSSH_10.0', false, undefined],
  ['SSH-2.0-Cisco-2.0', 'auto', undefined],
] as const)('failed logins to %s, with the limit %s, are kept to %s a minute', ([server, limit, perMinute]) => {
  const budget = new LoginBudget(limit);
  budget.noteSshServer(server);
  expect(budget.learntPerMinute).toBe(perMinute);
  budget.note('refused');
  budget.note('refused before a control');
  expect(budget.turn.ms).toBe(0);
  budget.note('refused');
  // A third would reach OpenSSH's 15 s.
  expect(budget.turn.ms > 0).toBe(perMinute !== undefined);
});

test.for(['reset', 'closed'])('SSH and gRPC connections that are %s at first are made again', async (how) => {
  const { entry } = await routerFixture();
  const everyOther = (socket: Socket, count: number) =>
    count % 2 === 1 && (how === 'reset' ? socket.resetAndDestroy() : socket.destroy());
  const [ssh, grpc] = [await frontOf(entry.ssh!.port!, everyOther), await frontOf(entry.grpc!.port!, everyOther)];
  const dut = handleOn({ ...entry, ssh: { ...entry.ssh, port: ssh.port }, grpc: { ...entry.grpc, port: grpc.port } });
  for (let count = 0; count < 3; count++) {
    expect((await dut.ssh.greeting()).methods).toContain('password');
    expect(await statusOfCall(dut, dut.dial('gnmi'), CALLS.gnmiCapabilities)).toBe(0);
  }
  expect([ssh.sockets.length, grpc.sockets.length]).toEqual([6, 6]);
  expect(dut.restraint.pace('ssh', dut.config.ssh).learntPerMinute).toBeGreaterThan(0);
});

test('a limit on gRPC connections is named, and never passes for a refusal', async () => {
  const { entry } = await routerFixture();
  const { port } = await frontOf(entry.grpc!.port!, (socket, count) => count > 1 && socket.destroy());
  const dut = handleOn({ ...entry, grpc: { ...entry.grpc, port }, profile: { deadlines: { connect: 2 } } });
  await statusOfCall(dut, dut.dial('gnmi'), CALLS.gnmiCapabilities);
  const second = dut.dial('gnmi');
  await expect(statusOfCall(dut, second, CALLS.gnmiCapabilities)).rejects.toThrow('The suite has 1 open there');
  expect(second.wasCutOff).toBe(false);
});

test('a ban is waited out and slows failed logins down, and one that stays is named', async () => {
  const { entry } = await routerFixture();
  let banned = [4, 5];
  const { port } = await frontOf(
    entry.ssh!.port!,
    (socket, count) =>
      count >= banned[0]! && count <= banned[1]! && socket.resume().end('Not allowed at this time\r\n'),
  );
  const dut = handleOn({ ...entry, ssh: { ...entry.ssh, port }, profile: { deadlines: { ban: 2 } } });
  const notices: string[] = [];
  listenForNotices(dut.signal, (text) => notices.push(text));
  for (let count = 0; count < 3; count++) await dut.ssh.tryLogIn({ username: 'nobody', password: 'wrong' });
  await dut.ssh.logIn(dut.config.sshLogin!);
  expect(notices).toEqual([expect.stringMatching(/was banned for .* failed logins are now kept to/)]);

  banned = [0, Infinity];
  await expect(dut.ssh.greeting()).rejects.toThrow(/saying "Not allowed at this time".*banned.*failedLoginsPerMinute/);
});

test('a wrong SSH password in the testbed is sent once, and any other refused login three times', async () => {
  const { entry } = await routerFixture();
  const { port, sockets } = await frontOf(entry.ssh!.port!, () => false);
  const dut = handleOn({
    ...entry,
    password: 'wrong',
    ssh: { ...entry.ssh, port },
    profile: { deadlines: { settle: 1 } },
  });
  for (let count = 0; count < 3; count++)
    expect(await execute(dut, 'show version').catch(messageOf)).toContain('was refused');
  expect(sockets).toHaveLength(1);
  await expect(dut.ssh.logIn({ username: 'gnsi01234567', password: 'wrong' })).rejects.toThrow('was refused');
  expect(sockets.length - 1).toBeLessThanOrEqual(3);
});

test.for([[[]], [['bad-login-code']]])(
  'a wrong gRPC password in the testbed is sent once (%s)',
  async ([variations]) => {
    const { entry } = await routerFixture({ variations });
    const dut = handleOn({ ...entry, password: 'wrong' });
    await expect(requireAdmission(dut)).rejects.toThrow('Check the username and password');
    expect(dut.pacer.turnsTaken).toBe(1);
  },
);
