import { once } from 'node:events';
import { createServer, type AddressInfo, type Socket } from 'node:net';
import { onTestFinished } from 'vitest';
import { setPassword } from '../../harness/dut/credentialz.js';
import { deviceOf } from '../../harness/dut/device.js';
import { Dut } from '../../harness/dut/dut.js';
import { startRouter, type RouterSettings } from '../../harness/embedded/router-process.js';
import { UNRESTRICTED_OPTIONS } from '../../harness/judging/options.js';
import { Accounts } from '../../harness/operations/accounts.js';
import { Checklist } from '../../harness/runner/checklist.js';
import { Changes } from '../../harness/safety/changes.js';
import { Journal } from '../../harness/safety/journal.js';
import { configOf } from '../../harness/testbed/dut-config.js';
import type { DutEntry } from '../../harness/testbed/schema.js';
import { userPath } from '../credentialz/tools/account-changes.js';
import { Lab } from '../credentialz/tools/lab.js';

/** A handle such as a journey gets. It is closed when the test ends. */
export function handleOn(entry: DutEntry) {
  const dut = new Dut(deviceOf(configOf(entry)));
  onTestFinished(() => dut.close());
  return dut;
}

/** A reference router for the length of one test. */
export async function routerFixture(settings?: RouterSettings) {
  const router = await startRouter(settings);
  onTestFinished(() => router.stop());
  const dut = handleOn(router.dut);
  const changes = new Changes(new Journal());
  return { entry: router.dut, dut, changes, accounts: new Accounts(dut, changes) };
}

/** Unlike a test account, it does not keep a run from starting. */
export async function operatorAccount(dut: Dut, login: { username: string; password: string }, role = 'operator') {
  const { username, password } = login;
  await dut.gnmi.set({
    kind: 'update',
    path: `${userPath(username)}/config`,
    json: JSON.stringify({ username, role }),
  });
  await setPassword(dut, username, password);
  return login;
}

/** A loopback port that hands each connection to `serve`, for the length of one test. */
export async function listen(serve: (socket: Socket) => void) {
  const sockets: Socket[] = [];
  const server = createServer((socket) => {
    sockets.push(socket.on('error', () => undefined));
    serve(socket);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const close = () => {
    server.close();
    for (const socket of sockets) socket.destroy();
  };
  onTestFinished(close);
  return { port: (server.address() as AddressInfo).port, sockets, close };
}

/** What a journey gets, with every consent. */
export function contextOf({ dut, changes, accounts }: { dut: Dut; changes: Changes; accounts: Accounts }) {
  return {
    dut,
    changes,
    accounts,
    options: UNRESTRICTED_OPTIONS,
    check: new Checklist([], UNRESTRICTED_OPTIONS).check,
  };
}

export function labOn(fixture: Parameters<typeof contextOf>[0]) {
  return new Lab(contextOf(fixture));
}

export async function unusedPort() {
  const { port, close } = await listen(() => undefined);
  close();
  return port;
}
