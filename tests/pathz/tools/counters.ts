import { parsePath, schemaPath } from '../../../harness/kit/gnmi.js';
import { NotTried, Skip, type Checker, type Requirement } from '../../../harness/kit/journey.js';
import type { Mode } from '../../../proto/gen/gnsi/pathz_pb.js';
import { counterPaths, judgeRises, risesOf, type Rise } from '../../common/counters.js';
import { serverNames, serverPath } from '../../common/grpc-servers.js';
import { echoOf, judgeEchoIfReported } from '../../common/labels.js';
import { isAbsent, servedFor } from '../../common/leaves.js';
import { pathz } from '../requirements.js';
import { isServed, type GnmiCall } from './gnmi-calls.js';
import { attempted } from './own-reads.js';
import { deny, permit, READ, WRITE, type PathRule } from './policies.js';
import type { RealCalls } from './real-calls.js';

const { counters, otherCounters, implicitDenyCounted } = pathz.telemetry;

/** The row for the first kind of call of each mode, and what decides it. Any other kind of call counts for `otherCounters`. */
const CASES = [
  [counters, READ, permit],
  [otherCounters, READ, deny],
  [otherCounters, WRITE, permit],
  [counters, WRITE, deny],
] as const;

/** Has the caller permitted and denied in each mode, and judges the four counters. */
export async function judgeCounters(calls: RealCalls): Promise<void> {
  const { frame } = calls.caller;
  const counted = new Set<Mode>();
  const part = async (row: Requirement, judging: () => Promise<void>): Promise<void> => {
    const skip = await attempted(judging());
    if (skip instanceof Skip) frame.check(row).skip(skip);
  };
  for (const [row, mode, rule] of CASES) {
    await part(row, async () => {
      const isPermitted = rule === permit;
      const first = calls.witness(mode);
      const others = calls.telling.filter((call) => call !== first && call.mode === mode && call.path === first.path);
      const rulePath = mode === READ && !isPermitted ? first.path : treeOf(first);
      await putInForce(calls, first, [rule({ user: 'counted' }, mode, rulePath)], isPermitted);
      if (!(await judgeCounter(calls, row, first, isPermitted, [rulePath]))) return;
      if (!isPermitted) counted.add(mode);
      for (const call of others) await judgeCounter(calls, otherCounters, call, isPermitted, [rulePath]);
    });
  }
  await part(implicitDenyCounted, async () => {
    const call = calls.telling.find(({ mode }) => counted.has(mode));
    if (!call) throw new NotTried('no denial by a rule is seen to be counted either');
    await putInForce(calls, call, [], false);
    await judgeCounter(calls, implicitDenyCounted, call, false, [treeOf(call), '/']);
  });
}

function treeOf({ path }: GnmiCall): string {
  return `/${parsePath(path)[0]?.name ?? ''}`;
}

/** Enforcement may lag, so the call first has to go the other way. */
async function putInForce(calls: RealCalls, call: GnmiCall, rules: PathRule[], isPermitted: boolean): Promise<void> {
  const { caller } = calls;
  if (isServed(await caller.make(call)) === isPermitted) await calls.blanket(!isPermitted);
  // The rule for the counters themselves is for a caller that is the tester.
  const watching = permit({ user: 'counted' }, READ, '/system/grpc-servers');
  await caller.frame.establish(caller.policyFor('counted', { rules: [...rules, watching] }));
  await caller.awaitAll([call], isPermitted);
}

/** Judges the entry that moves, of those for the asked path and for `otherNames`, on any server. Resolves to whether one does. */
async function judgeCounter(
  calls: RealCalls,
  row: Requirement,
  call: GnmiCall,
  isPermitted: boolean,
  otherNames: readonly string[],
): Promise<boolean> {
  const { dut } = calls.caller.frame;
  const check: Checker = (judged, leaf) => calls.caller.frame.check(judged, leaf && `${leaf} after a ${call.method}`);
  const names = [schemaPath(parsePath(call.path)), ...otherNames];
  const entries = (await servedFor(dut, row, 'the gRPC servers', serverNames(dut))).flatMap((server) =>
    [...new Set(names)].map((name) => ({
      name,
      state: `${serverPath(server)}/gnmi-pathz-policy-counters/paths/path[name=${name}]/state`,
    })),
  );
  if (entries.length === 0) throw new NotTried('the device lists no gRPC server');
  const [kind, event] = [call.mode === READ ? 'reads' : 'writes', isPermitted ? 'access-accept' : 'access-reject'];
  const paths = entries.flatMap(({ state }) => counterPaths(`${state}/${kind}`, event));
  const moved = (rises: readonly Rise[]): number => entries.findIndex((_, index) => rises[2 * index]?.hasRisen);
  const cause = async (): Promise<boolean> => isServed(await calls.caller.make(call)) === isPermitted;
  /** The time of the entry that has moved, if the device keeps one. It may have whole seconds only. */
  const timeIn = (rises: readonly Rise[]): Rise[] =>
    rises.filter(({ reading }, index) => index === 2 * moved(rises) + 1 && !isAbsent(reading));
  const isComplete = (rises: readonly Rise[]): boolean =>
    moved(rises) >= 0 && timeIn(rises).every(({ hasRisen }) => hasRisen);
  const rises = await risesOf(dut, paths, cause, (attempt, isOver) =>
    dut.eventually(attempt, (all) => !all || isComplete(all) || isOver(all)),
  );
  const index = Math.max(0, rises ? moved(rises) : 0);
  judgeRises(check, row, rises?.slice(2 * index, 2 * index + 1));
  if (rises) judgeRises(check, otherCounters, timeIn(rises));
  const entry = rises && entries[moved(rises)];
  if (entry) judgeEchoIfReported(check, row, await echoOf(dut, `${entry.state}/name`, entry.name));
  return entry !== undefined;
}
