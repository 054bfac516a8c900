import { setTimeout as delay } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { GnmiClient } from '../../harness/clients/gnmi/client.js';
import { GrpcConnection } from '../../harness/clients/grpc/connection.js';
import { orRefusal, RpcError } from '../../harness/clients/grpc/errors.js';
import { installedPolicy, POLICY_SERVICES } from '../../harness/dut/policies.js';
import { consentAskedBy } from '../../harness/judging/options.js';
import { HeldSubscription } from '../common/held-subscription.js';
import { labelled } from '../common/policy-frame.js';
import { deny, encodeRules, HOSTNAME, permit, READ } from '../pathz/tools/policies.js';
import { operatorAccount, routerFixture } from '../support/device.js';
import { expectForetold, foretell } from '../support/forecast.js';
import { checksIn, Workspace } from '../support/workspace.js';

const POLL_MS = 100;
const [SANDBOX, ROLLBACK] = ['pathz.rotate.sandbox', 'pathz.rotate.rollback'];
const FAULTS = [SANDBOX, `${SANDBOX}:traffic`, ROLLBACK, `${ROLLBACK}:half-close`, `${ROLLBACK}:version`];

/** The operator's policy uses names that journeys do too, and does not name the testbed's account. */
async function routerWithBystanders(name: string, faults: string[], hasPolicy: boolean) {
  const { entry, dut, accounts } = await routerFixture({ faults });
  const [collector, denied] = ['collector', 'reader'];
  const logins = [collector, denied].map((username) => ({ username, password: accounts.newPassword() }));
  for (const login of logins) await operatorAccount(dut, login);
  const rules = [permit({ group: 'admins' }, READ, '/'), deny({ user: denied }, READ, '/system')];
  const content = encodeRules({ rules, groups: { admins: [collector, denied, 'u', 'stranger'] } }, '');
  const policy = hasPolicy ? labelled(content, { version: 'ops 1', createdOn: 1700000000n }) : undefined;
  if (policy) await (await POLICY_SERVICES.pathz.stage(dut, policy)).finalize();

  const clients = [...logins, dut.config.login!].map(({ username, password }) => {
    const connection = new GrpcConnection({ ...dut.config.grpc.gnmi, login: { username, password } }, dut);
    return new GnmiClient(() => connection, dut);
  });
  async function access() {
    const answers = await Promise.all(clients.map((client) => orRefusal(client.get(HOSTNAME))));
    return answers.map((answer) => (answer instanceof RpcError ? 'denied' : 'served')).join();
  }
  return { name, entry, dut, policy, access, seen: new Set([await access()]) };
}

test('without consent, every user keeps their access all through the pathz journeys, whatever becomes of an upload', async () => {
  const workspace = new Workspace();
  const routers = await Promise.all([
    routerWithBystanders('sound', [], true),
    ...FAULTS.map((fault) => routerWithBystanders(fault.replace(/\W/g, '-'), [fault], true)),
    routerWithBystanders('no-policy', FAULTS, false),
    routerWithBystanders('no-get', [...FAULTS, 'pathz.service.rpcs:get'], true),
  ]);
  const testbed = workspace.testbed(Object.fromEntries(routers.map(({ name, entry }) => [name, entry])));
  const flags = ['--journey', 'pathz-*'];
  const forecast = await foretell(workspace, testbed, ...flags);
  const run = workspace.start('run', testbed, '--jobs', `${routers.length}`, ...flags);
  await Promise.all(
    routers.map(async ({ access, seen }) => {
      for (; run.child.exitCode === null && run.child.signalCode === null; await delay(POLL_MS))
        seen.add(await access());
    }),
  );
  const { code, output } = await run.ended;
  expect(code, output).toBe(1);

  for (const { name, dut, policy, seen } of routers) {
    expect([...seen], name).toEqual([policy ? 'served,denied,denied' : 'served,served,served']);
    if (name !== 'no-get') expect(await installedPolicy(dut, POLICY_SERVICES.pathz), name).toEqual(policy);
  }
  const report = workspace.report();
  const checks = checksIn(report);
  const misses = checks.filter(({ verdict }) => ['fail', 'error'].includes(verdict));
  expect([...new Set(misses.map(({ dut, requirement }) => `${dut} ${requirement}`))]).toEqual([
    // Without consent, only a generated sequence asks about ACTIVE during a rotation.
    'pathz-rotate-sandbox pathz.generated.sequences',
    ...FAULTS.slice(2).map((fault) => `${fault.replace(/\W/g, '-')} ${ROLLBACK}`),
    'no-get pathz.service.rpcs',
  ]);
  const uploading = checks.filter(({ journey }) => ['Pathz-X2', 'Pathz-X4'].includes(journey));
  const outcomesOn = (name: string) =>
    new Set(
      uploading
        .filter(({ dut }) => dut === name)
        .flatMap(({ findings }) => findings.map(({ verdict, reason = '' }) => consentAskedBy(reason) ?? verdict)),
    );
  expect(['sound', 'no-policy', 'no-get'].flatMap((name) => [...outcomesOn(name)])).toEqual([
    'pass',
    'policy-uploads',
    'policy-uploads',
  ]);
  // A forecast assumes that uploads are rolled back.
  const rollsBack = ({ name }: { name: string }) => !name.startsWith('pathz-rotate-rollback');
  expectForetold(
    { ...forecast, duts: forecast.duts.filter(rollsBack) },
    { ...report, duts: report.duts.filter(rollsBack) },
  );
});

test('without consent, a device that ends subscriptions at an upload gets only one', async () => {
  const workspace = new Workspace();
  const { entry, dut } = await routerFixture({ variations: ['pathz-drops-subscriptions'] });
  const rules = [permit({ user: entry.username! }, READ, '/')];
  const policy = labelled(encodeRules({ rules }, ''), { version: 'ops 1', createdOn: 1700000000n });
  await (await POLICY_SERVICES.pathz.stage(dut, policy)).finalize();

  const subscribe = () => HeldSubscription.open(dut, dut.connection('gnmi'));
  let [held, drops] = [await subscribe(), 0];
  const run = workspace.start(
    'run',
    workspace.testbed({ lab: { ...entry, profile: { deadlines: { quiet: 0.5 } } } }),
    '--journey',
    'pathz-*',
  );
  while (run.child.exitCode === null && run.child.signalCode === null)
    if (await held.ending(100)) [held, drops] = [await subscribe(), drops + 1];
  const { code, output } = await run.ended;
  expect([code, drops], output).toEqual([0, 1]);
  expect(output).toContain("ends other clients' subscriptions at each pathz upload");
});
