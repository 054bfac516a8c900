import { expect, test, vi } from 'vitest';
import { inModule } from '../../harness/clients/netconf/xml.js';
import { handleOn, routerFixture } from '../support/device.js';
import { PATIENCE, Workspace } from '../support/workspace.js';

/** Sends each line of its input as a datagram, as a real one would put it on a wire. */
const INJECTOR = `
const socket = dgram.createSocket('udp4');
(async () => {
  for (const line of fs.readFileSync(0, 'utf8').trim().split('\\n'))
    await new Promise((sent) => socket.send(Buffer.from(line, 'hex'), Number(process.argv[1]), '127.0.0.1', sent));
  socket.close();
})()`;

test('test frames can go through a command, and without a source the stream rows are skipped', async () => {
  const workspace = new Workspace();
  const [first, second] = [(await routerFixture()).entry, (await routerFixture()).entry];
  const command = [process.execPath, '-e', INJECTOR, `${first.sampling!.udp!.port}`];
  const testbed = workspace.testbed({
    byCommand: { ...first, sampling: { ...first.sampling, udp: undefined, command } },
    noSource: { ...second, sampling: { collector: '127.0.0.1' } },
  });
  const { output } = await workspace.cli('run', testbed, '--journey', 'sampling-3');
  expect(
    workspace.report().duts.map(({ verdict }) => verdict),
    output,
  ).toEqual(['pass', 'skip']);
});

test("another session's lock is an error and no refusal, and ends with its connection", async () => {
  const { entry, dut } = await routerFixture();
  const other = handleOn(entry);
  await (await other.netconf.admin()).session.rpc({ lock: { target: { running: {} } } });
  const netconf = await dut.netconf.admin();
  await expect(netconf.edit({})).rejects.toThrow('Is somebody else configuring the device?');
  other.close();
  await vi.waitFor(() => netconf.edit({}), PATIENCE);
});

test.for(['ssh-1', 'sampling-4'])('after SIGKILL in %s, restore removes what it had configured', async (journey) => {
  const workspace = new Workspace();
  const { entry } = await routerFixture();
  const netconf = await handleOn(entry).netconf.admin();
  const filter = {
    ...inModule('ietf-netconf-server', { 'netconf-server': {} }),
    ...inModule('ietf-sampled-streaming', { points: {} }),
  };
  const config = async () => JSON.stringify(await netconf.getConfig(filter));
  const before = await config();

  // Both journeys then wait for minutes: one for silence, and one for a KEXINIT from the console.
  const stuck = {
    ...entry,
    netconf: { ...entry.netconf, testEndpoint: { ...entry.netconf!.testEndpoint!, reachAt: entry.console!.port } },
    profile: { deadlines: { samples: 600, connect: 600 } },
  };
  const run = workspace.start('run', workspace.testbed({ lab: stuck }), '--journey', journey);
  await vi.waitUntil(async () => /"content":"(key1|payload)"/.test(await config()), PATIENCE);
  run.child.kill('SIGKILL');
  await run.ended;

  expect((await workspace.cli('restore', 'testbed.yaml')).code).toBe(0);
  expect(await config()).toBe(before);
});
