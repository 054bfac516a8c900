import { setTimeout as delay } from 'node:timers/promises';
import { status } from '@grpc/grpc-js';
import { expect, test } from 'vitest';
import type { Dut } from '../../harness/dut/dut.js';
import { CALLS, statusOfCall } from '../../harness/dut/harmless-calls.js';
import { installedPolicy, POLICY_SERVICES } from '../../harness/dut/policies.js';
import { policyText } from '../authz/tools/policies.js';
import { testerNames } from '../common/tester.js';
import { handleOn, operatorAccount, routerFixture } from '../support/device.js';
import { foretell } from '../support/forecast.js';
import { Workspace } from '../support/workspace.js';

const service = POLICY_SERVICES.authz;
const POLL_MS = 100;

/** Its collector may read, and under a policy may do nothing else. */
async function routerWithCollector(hasPolicy: boolean, faults: string[]) {
  const { entry, dut, accounts } = await routerFixture({ faults });
  const username = 'collector';
  const login = await operatorAccount(dut, { username, password: accounts.newPassword() });
  const source = { principals: [username] };
  const content = policyText('ops', {
    allow: [
      { name: 'admins', source: { principals: testerNames(dut) } },
      { name: 'keep-alive', source, request: { paths: ['/gnmi.gNMI/*'] } },
    ],
    deny: [{ name: 'note', source, request: { paths: [CALLS.gnmiCapabilities.rpc] } }],
  });
  if (hasPolicy) await (await service.stage(dut, { version: 'ops 1', createdOn: '1', content })).finalize();
  const collector = handleOn({ ...entry, ...login });
  const profile = { deadlines: faults.length > 0 ? { settle: 0.5 } : {} };
  return { hasPolicy, entry: { ...entry, profile }, dut, collector, before: await installedPolicy(dut, service) };
}

async function accessOf(collector: Dut) {
  const calls = [CALLS.gnmiGet, CALLS.gnmiCapabilities, CALLS.gnoiTime];
  const codes = await Promise.all(calls.map((call) => statusOfCall(collector, collector.connection('gnmi'), call)));
  return codes.map((code) => status[code]).join();
}

test('without consent, a collector keeps just the access that it has, even where no upload is rolled back', async () => {
  const workspace = new Workspace();
  const routers = await Promise.all(
    [true, false].flatMap((hasPolicy) =>
      [[], ['authz.rotate.rollback-on-break']].map((faults) => routerWithCollector(hasPolicy, faults)),
    ),
  );
  const testbed = workspace.testbed(Object.fromEntries(routers.map(({ entry }, index) => [`r${index}`, entry])));
  const forecast = await foretell(workspace, testbed);
  const run = workspace.start('run', testbed, '--journey', 'authz-*');
  const watching = routers.map(async ({ collector }) => {
    const seen = new Set<string>();
    for (; run.child.exitCode === null; await delay(POLL_MS)) seen.add(await accessOf(collector));
    return [...seen];
  });

  expect(await Promise.all(watching)).toEqual(
    routers.map(({ hasPolicy }) => [hasPolicy ? 'OK,PERMISSION_DENIED,PERMISSION_DENIED' : 'OK,OK,OK']),
  );
  const { output } = await run.ended;
  for (const { dut, before } of routers) expect(await installedPolicy(dut, service)).toEqual(before);
  const { duts, requirements } = workspace.report();
  const musts = requirements.flatMap(({ id, level }) => (level === 'MUST' && id.startsWith('authz.') ? id : []));
  for (const [index, { requirements: rows, journeys }] of duts.entries()) {
    const isSound = index % 2 === 0;
    const failed = rows.flatMap(({ id, standing }) => (standing === 'failed' ? id : []));
    expect(failed, output).toEqual(isSound ? [] : ['authz.rotate.rollback-on-break']);
    expect(journeys.flatMap(({ leftBehind }) => leftBehind)).toEqual([]);
    const foretold = forecast.duts[index]!.forecast!.requirements.filter(({ outlook }) => outlook.startsWith('judged'));
    expect(rows.flatMap(({ id, standing }) => (musts.includes(id) && standing.startsWith('held') ? id : []))).toEqual(
      // A forecast assumes that uploads are rolled back, and only then are sequences drawn.
      foretold.flatMap(({ id }) => (musts.includes(id) && (isSound || id !== 'authz.generated.sequences') ? id : [])),
    );
  }
});
