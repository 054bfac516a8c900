import { existsSync, statSync } from 'node:fs';
import { connect } from 'node:net';
import fc from 'fast-check';
import { expect, test, vi } from 'vitest';
import type { Dut } from '../../harness/dut/dut.js';
import { allJourneys } from '../../harness/journey/catalog.js';
import { isMark } from '../../harness/leftovers/stay.js';
import { isMiss } from '../../harness/results/model.js';
import { Journal } from '../../harness/safety/journal.js';
import { Collector } from '../acctz/tools/collector.js';
import { admits } from '../credentialz/tools/logins.js';
import { listen, routerFixture, unusedPort } from '../support/device.js';
import { routerInUse } from '../support/snapshot.js';
import { PATIENCE, requirementsWith, Workspace } from '../support/workspace.js';

/** Whether the journal holds more than the run's mark. */
function hasChanges(workspace: Workspace) {
  return workspace.journals().some((name) => !Journal.open(workspace.path(`state/${name}`)).entries.every(isMark));
}

/** Signals a run once the router has accounted so many actions since its first change. It may be over by then. */
async function signalAfter(actions: number, signal: NodeJS.Signals, dut: Dut, workspace: Workspace, args: string[]) {
  let seen = 0;
  const since = await dut.clock.now();
  const run = workspace.start('run', ...args);
  const watcher = new Collector(dut, since, {
    start: 0n,
    concerns() {
      if (seen === 0 && !hasChanges(workspace)) return false;
      if (++seen === actions) run.child.kill(signal);
      return false;
    },
  });
  const ended = await run.ended;
  // The watcher's is a management connection, so this shows that none was lost.
  await watcher.until(() => false, 0);
  expect(watcher.ending).toBeUndefined();
  watcher.close();
  return ended;
}

test.for([
  {
    areas: /^credentialz/i,
    hasPolicies: false,
    consents: [...Array<string>(10).fill('ssh-server'), ...Array<string>(10).fill('host-keys')],
  },
  { areas: /^(certz|authz|pathz)/i, hasPolicies: true, consents: Array<string>(10).fill('policies') },
  { areas: /^(authz|pathz)/i, hasPolicies: false, consents: Array<string>(5).fill('policies') },
])(
  'after SIGKILL at seeded points in $areas, restore leaves the router as it was',
  async ({ areas, hasPolicies, consents }) => {
    const workspace = new Workspace();
    const journeys = (await allJourneys()).filter(
      ({ id, slow, allow = [] }) =>
        areas.test(id) && !slow && allow.every((name) => consents.includes(name) && name !== 'reboot'),
    );
    const point = fc.tuple(fc.constantFrom(...journeys.map(({ id }) => id)), fc.integer({ min: 1, max: 25 }));
    const { entry, dut, snapshot } = await routerInUse({ hasPolicies });
    const testbed = workspace.testbed({ lab: entry });
    const { irreplaceable, ...before } = await snapshot();
    expect([...before.logins, before.console, irreplaceable.certificateLogin]).not.toContain(false);

    let [kills, dirtyKills] = [0, 0];
    for (const [id, actions] of fc.sample(fc.noBias(point), { seed: 7, numRuns: 3 * consents.length })) {
      const consent = consents[kills];
      if (!consent) break;
      const { code } = await signalAfter(actions, 'SIGKILL', dut, workspace, [
        testbed,
        '--journey',
        id,
        '--allow',
        consent,
      ]);
      if (code !== null) continue;
      kills += 1;
      dirtyKills += Number(hasChanges(workspace));

      const restored = await workspace.cli('restore', testbed);
      expect(restored.code, restored.output).toBe(0);
      expect(workspace.journals()).toEqual([]);
      expect(await snapshot(), `${id}, killed after ${actions} actions`).toEqual({
        ...before,
        irreplaceable: consent === 'host-keys' ? expect.anything() : irreplaceable,
      });
    }
    expect(kills).toBe(consents.length);
    expect(dirtyKills).toBeGreaterThan(kills / 2);
  },
);

test('a finalized ban on passwords is lifted by restore, and until then run refuses the device', async () => {
  const workspace = new Workspace();
  const { entry, dut } = await routerFixture();
  // The journey stalls at this console, once it has turned passwords off.

  const console = await listen((socket) => {
    if (console.sockets.length > 1) return;
    socket
      .pipe(connect(entry.console!.port, entry.host))
      .on('error', () => undefined)
      .pipe(socket);
  });
  // It has to outlast the start of the rival on a busy machine.
  const profile = { ...entry.profile, deadlines: { prompt: 120 } };
  const testbed = workspace.testbed({ lab: { ...entry, profile, console: { port: console.port } } });
  const run = workspace.start('run', testbed, '--journey', 'credentialz-2', '--allow', 'host-keys');
  await vi.waitUntil(() => console.sockets.length === 2, PATIENCE);

  const rival = await workspace.cli('run', testbed, '--journey', 'credentialz-4', '--out', 'rival');
  expect(rival.output).toContain('another run on this machine is using the device');
  expect(rival.code).toBe(3);

  run.child.kill('SIGKILL');
  await run.ended;
  expect((await dut.ssh.greeting()).methods).toEqual(['publickey']);
  expect(statSync(workspace.path(`state/${workspace.journals()[0]!}`)).mode & 0o777).toBe(0o600);
  const refused = await workspace.cli('run', testbed, '--journey', 'credentialz-4');
  expect(refused.output).toContain('gnsi-conformance restore');
  expect(refused.code).toBe(3);

  const { output } = await workspace.cli('restore', testbed);
  expect(output).toMatch(/undone: changed SSH login methods.*left behind: the trusted user CAs.*undone: account gnsi/s);
  await expect(dut.ssh.logIn(dut.config.login!)).resolves.toBeDefined();
});

test('Ctrl-C undoes the changes, and still writes a report', async () => {
  const workspace = new Workspace();
  const { entry, dut, snapshot } = await routerInUse();
  const before = await snapshot();
  const { code } = await signalAfter(25, 'SIGINT', dut, workspace, [
    workspace.testbed({ lab: entry }),
    '--journey',
    'credentialz-*',
    '--allow',
    'ssh-server',
  ]);
  expect(code).toBe(130);
  expect(workspace.report().complete).toBe(false);
  expect(requirementsWith('fail', workspace.report())).toEqual([]);
  expect(workspace.journals()).toEqual([]);
  expect(await snapshot()).toEqual(before);
});

test('a journey that times out is undone', async () => {
  const workspace = new Workspace();
  const { entry, snapshot } = await routerInUse();
  const before = await snapshot();
  const testbed = workspace.testbed({ lab: { ...entry, profile: { deadlines: { journey: 2, idleRotation: 600 } } } });
  const { code, output } = await workspace.cli('run', testbed, '--journey', 'credentialz-x14', '--slow');
  expect(output).toContain('the journey took more than 2 s');
  expect(code).toBe(3);
  expect(await snapshot()).toEqual(before);
});

test('a journal outlives a restore that fails, until it is discarded', async () => {
  const workspace = new Workspace();
  const port = await unusedPort();
  const testbed = workspace.testbed({
    lab: { host: '127.0.0.1', username: 'admin', password: 'secret', grpc: { port } },
  });
  workspace.env.GNSI_CONFORMANCE_STATE_DIR = workspace.folder;
  const undo = [{ do: 'gnmi-delete', path: '/system/aaa/authentication/users/user[username=gnsi1]' }];
  const journal = workspace.write(
    `127.0.0.1_${port}.journal.json`,
    JSON.stringify({ formatVersion: 1, changes: [{ description: 'account gnsi1', undo }] }),
  );

  const { code, output } = await workspace.cli('restore', testbed);
  expect(output).toMatch(/left behind: account gnsi1.*connection was refused/);
  expect([code, existsSync(journal)]).toEqual([3, true]);
  expect([(await workspace.cli('restore', testbed, '--discard')).code, existsSync(journal)]).toEqual([0, false]);
});

const HOST_ROLLBACK = 'credentialz.rotate.host-rollback-on-cancel';
const SETTINGS_ROLLBACK = 'credentialz.rotate.settings-rollback';
const ROLLBACK_FAULTS = [`${HOST_ROLLBACK}:cas`, HOST_ROLLBACK, SETTINGS_ROLLBACK, `${SETTINGS_ROLLBACK}:tool`];

function credentialzJourneys(...names: string[]) {
  return names.flatMap((name) => ['--journey', `credentialz-${name}`]);
}

test('without consent no SSH user notices a run, although no host change would be rolled back', async () => {
  const workspace = new Workspace();
  const { entry, dut, snapshot, logins } = await routerInUse({ hasPolicies: false, faults: ROLLBACK_FAULTS });
  const labels = () => dut.gnmi.leaf('/system/ssh-server/state/active-trusted-user-ca-keys-version');
  const before = [await snapshot(), await labels()];
  const journeys = ['--journey', 'acctz-x4', ...credentialzJourneys('2', '3', '5', 'x2', 'x3', 'x12', 'x13', 'x17')];
  const run = workspace.start('run', workspace.testbed({ lab: entry }), ...journeys);
  const admissions = new Set<boolean>();
  await vi.waitUntil(
    async () => {
      for (const login of logins) admissions.add(await admits(dut, login));
      return run.child.exitCode !== null;
    },
    { ...PATIENCE, interval: 50 },
  );

  const { code, output } = await run.ended;
  expect(code, output).toBe(0);
  expect(output).toContain('needs --allow ssh-server');
  expect([...admissions]).toEqual([true]);
  expect([await snapshot(), await labels()]).toEqual(before);
});

test('the first host change that the device fails to roll back is reported, and is the last', async () => {
  const workspace = new Workspace();
  const profile = { deadlines: { settle: 0.5 } };
  const testbed = workspace.testbed(
    Object.fromEntries(
      ROLLBACK_FAULTS.map((fault, index) => [`r${index}`, { embedded: { faults: [fault] }, profile }]),
    ),
  );
  const journeys = credentialzJourneys('2', '3', '5', 'x17');
  const { code } = await workspace.cli('run', testbed, '--allow', 'ssh-server', '--jobs', '4', ...journeys);
  expect(code).toBe(1);

  const outcomes = workspace.report().duts.map(({ journeys: results }) => ({
    missed: results.flatMap(({ id, checks }) => checks.filter(isMiss).map(({ requirement }) => `${id} ${requirement}`)),
    left: results.flatMap(({ leftBehind }) =>
      leftBehind.flatMap(({ description, error }) => (error ? description : [])),
    ),
    lastRestsOn: results.at(-1)?.checks.flatMap(({ findings }) => findings)[0]?.restsOn,
  }));
  expect(outcomes).toEqual([
    { missed: [`Credentialz-2 ${HOST_ROLLBACK}`], left: ['changed SSH user CAs'], lastRestsOn: HOST_ROLLBACK },
    { missed: [`Credentialz-3 ${HOST_ROLLBACK}`], left: ['a changed SSH host key'], lastRestsOn: HOST_ROLLBACK },
    // These two are mended.
    { missed: [`Credentialz-2 ${SETTINGS_ROLLBACK}`], left: [], lastRestsOn: SETTINGS_ROLLBACK },
    { missed: [`Credentialz-5 ${SETTINGS_ROLLBACK}`], left: [], lastRestsOn: SETTINGS_ROLLBACK },
  ]);
});
