import { parsePath, schemaPath } from '../../harness/clients/gnmi/path.js';
import type { Requirement } from '../../harness/journey/requirement.js';
import { NotTried, Skip } from '../../harness/support/errors.js';
import type { Mode } from '../../proto/gen/gnsi/pathz_pb.js';
import { counterPaths, judgeRises, risesOf, type Rise } from '../common/counters.js';
import { serverNames, serverPath } from '../common/grpc-servers.js';
import { echoOf, judgeEchoIfReported } from '../common/labels.js';
import { isServed } from './gnmi-calls.js';
import { attempted } from './own-reads.js';
import { deny, permit, READ, WRITE } from './policies.js';
import type { RealCalls } from './real-calls.js';
import { pathz } from './requirements.js';

const { counters, otherCounters } = pathz.telemetry;

/** Has the caller permitted and denied in each mode, and judges the four counters. */
export async function judgeCounters(calls: RealCalls): Promise<void> {
  const { frame } = calls.caller;
  for (const [row, mode, isPermitted] of [
    [counters, READ, true],
    [counters, WRITE, false],
    [otherCounters, READ, false],
    [otherCounters, WRITE, true],
  ] as const) {
    const skip = await attempted(judgeCounter(calls, row, mode, isPermitted));
    if (skip instanceof Skip) frame.check(row).skip(skip);
  }
}

/** Judges the entry that moves, of those for the asked path and for the deciding rule's path, on any server. */
async function judgeCounter(calls: RealCalls, row: Requirement, mode: Mode, isPermitted: boolean): Promise<void> {
  const { dut, check } = calls.caller.frame;
  const call = calls.witness(mode);
  const tree = `/${parsePath(call.path)[0]?.name ?? ''}`;
  // The rule for the counters themselves is for a caller that is the tester.
  const rulePath = mode === READ && !isPermitted ? call.path : tree;
  const rules = [
    (isPermitted ? permit : deny)({ user: 'counted' }, mode, rulePath),
    permit({ user: 'counted' }, READ, '/system/grpc-servers'),
  ];
  await calls.blanket(!isPermitted);
  await calls.caller.frame.establish(calls.caller.policyFor('counted', { rules }));
  await calls.caller.awaitAll([call], isPermitted);

  const names = [schemaPath(parsePath(call.path)), rulePath];
  const entries = (await serverNames(dut)).flatMap((server) =>
    [...new Set(names)].map((name) => ({
      name,
      state: `${serverPath(server)}/gnmi-pathz-policy-counters/paths/path[name=${name}]/state`,
    })),
  );
  if (entries.length === 0) throw new NotTried('the device lists no gRPC server');
  const [kind, event] = [mode === READ ? 'reads' : 'writes', isPermitted ? 'access-accept' : 'access-reject'];
  const paths = entries.flatMap(({ state }) => counterPaths(`${state}/${kind}`, event));
  const moved = (rises: readonly Rise[]): number => entries.findIndex((_, index) => rises[2 * index]?.hasRisen);
  const cause = async (): Promise<boolean> => isServed(await calls.caller.make(call)) === isPermitted;
  const rises = await risesOf(dut, paths, cause, (attempt, isOver) =>
    dut.eventually(attempt, (all) => !all || moved(all) >= 0 || isOver(all)),
  );
  const index = Math.max(0, rises ? moved(rises) : 0);
  // The row asks only for the count. The time is judged where it shows that the device keeps one.
  judgeRises(
    check,
    row,
    rises?.slice(2 * index, 2 * index + 2).filter(({ hasRisen }, position) => position === 0 || hasRisen),
  );
  const entry = rises && entries[moved(rises)];
  if (entry) judgeEchoIfReported(check, row, await echoOf(dut, `${entry.state}/name`, entry.name));
}
