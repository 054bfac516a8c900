import type { StoredPolicy } from '../../harness/dut/policies.js';
import { counterPaths, judgeRises, risesOf, type Rise } from '../common/counters.js';
import { serverNames, serverPath } from '../common/grpc-servers.js';
import { echoOf, judgeEchoIfReported, labelEchoes } from '../common/labels.js';
import { labelsOf } from '../common/policy-frame.js';
import { ACTIVE, instanceLeaves, type PathzFrame } from './frame.js';
import { pathz } from './requirements.js';

export async function judgeActiveTelemetry({ dut, check }: PathzFrame, policy: StoredPolicy): Promise<void> {
  const row = pathz.telemetry.active;
  const labels = labelsOf(policy);
  const echoes = [
    ...(await labelEchoes(dut, instanceLeaves(ACTIVE), labels)),
    await echoOf(dut, `${instanceLeaves(ACTIVE)}instance`, 'ACTIVE'),
  ];
  // Only servers that offer gNSI have these leaves.
  const perServer = await Promise.all(
    (await serverNames(dut)).map((name) => labelEchoes(dut, `${serverPath(name)}/state/gnmi-pathz-policy-`, labels)),
  );
  for (const echo of [...echoes, ...perServer.flat()]) judgeEchoIfReported(check, row, echo);
}

/** Judges the entry that moves, of those for the asked path and for the deciding rule's path, on any server. */
export async function judgePathCounter(
  { dut, check }: PathzFrame,
  event: `${'reads' | 'writes'}/access-${'accept' | 'reject'}`,
  names: readonly string[],
  cause: () => Promise<boolean>,
): Promise<void> {
  const { counters, otherCounters } = pathz.telemetry;
  const row = event === 'reads/access-accept' || event === 'writes/access-reject' ? counters : otherCounters;
  const [kind = '', counter = ''] = event.split('/');
  const entries = (await serverNames(dut)).flatMap((server) =>
    names.map((name) => ({
      name,
      state: `${serverPath(server)}/gnmi-pathz-policy-counters/paths/path[name=${name}]/state`,
    })),
  );
  const paths = entries.flatMap(({ state }) => counterPaths(`${state}/${kind}`, counter));
  const moved = (rises: readonly Rise[]): number => entries.findIndex((_, index) => rises[2 * index]?.hasRisen);
  const rises = await risesOf(dut, paths, cause, (attempt) =>
    dut.eventually(attempt, (all) => !all || moved(all) >= 0),
  );
  const index = Math.max(0, rises ? moved(rises) : 0);
  const entry = entries[index];
  if (!entry) return check(row).skip('the device lists no gRPC server');
  // The row asks only for the count. The time is judged where it shows that the device keeps one.
  judgeRises(
    check,
    row,
    rises?.slice(2 * index, 2 * index + 2).filter(({ hasRisen }, position) => position === 0 || hasRisen),
  );
  if (rises && moved(rises) >= 0) judgeEchoIfReported(check, row, await echoOf(dut, `${entry.state}/name`, entry.name));
}
