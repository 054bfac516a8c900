// The ways to learn what a device decides under a policy.
import { implementsGnsi } from '../../../harness/kit/device.js';
import { READ_RPCS } from '../../../harness/kit/gnmi.js';
import { RpcError } from '../../../harness/kit/grpc.js';
import { NotTried, Skip } from '../../../harness/kit/journey.js';
import type { PolicyInstance } from '../../../proto/gen/gnsi/pathz_pb.js';
import { inOtherMode, type MatchCase } from '../cases/match-cases.js';
import { ACTIVE, SANDBOX, type PathzFrame } from './frame.js';
import { idleSet, isServed, kindOf, reading, type GnmiCall } from './gnmi-calls.js';
import { unseenUpload } from './instances.js';
import { attempted } from './own-reads.js';
import { HOSTNAME, type Question } from './policies.js';
import { portsOf } from './ports.js';
import { isLetThrough, RealCalls, type Calibrated } from './real-calls.js';

export interface Decisions {
  /** The case as it was put. */
  put: MatchCase;
  /** For each question PERMIT, DENY or whatever else was answered, or why it could not be asked. */
  actions: (string | Skip)[];
}

export interface Oracle {
  /** How the questions are put, for a finding. */
  by: 'Probe' | 'a real call';
  decide(matchCase: MatchCase): Promise<Decisions>;
}

/** Probe on SANDBOX changes nothing, so it comes first. The others finalize each policy. */
export async function oracleFor(frame: PathzFrame, cases: readonly MatchCase[]): Promise<Oracle> {
  if (frame.lacks.probe) return realCallOracle(frame, cases);
  const policy = frame.policyOf({ rules: [] });
  const rotation = await frame.stageAsSetUp(policy);
  const answer = await frame.probe(SANDBOX);
  const hasSandbox =
    (!(answer instanceof RpcError) && answer.version === policy.version) || (await frame.probesAs(policy, SANDBOX));
  await rotation.abandon();
  if (!hasSandbox && frame.missingConsent) throw unseenUpload(frame);
  return { by: 'Probe', decide: (matchCase) => probeCase(frame, matchCase, hasSandbox ? SANDBOX : ACTIVE) };
}

async function probeCase(frame: PathzFrame, put: MatchCase, instance: PolicyInstance): Promise<Decisions> {
  const policy = frame.policyOf(put);
  const rotation = instance === SANDBOX ? await frame.stageAsSetUp(policy) : undefined;
  if (!rotation) await frame.establish(policy);
  const actions: string[] = [];
  for (const question of put.questions) actions.push(await frame.actionFor(instance, question));
  await rotation?.abandon();
  return { put, actions };
}

export async function realCallOracle(frame: PathzFrame, cases: readonly MatchCase[]): Promise<Oracle> {
  frame.requireLeaveToFinalize();
  const paths = [...new Set(cases.flatMap(({ questions }) => questions.map(({ path }) => path)))];
  // A faulty device lets nobody read under any policy, and then only this look tells what a Set must leave as it is.
  const early = await idleSets(frame, frame.hasFinalized ? [] : paths);
  const calls = await RealCalls.open(frame);
  await calls.blanket(true);
  const sets = calls.obstacles.Set ? [] : new Map([...early, ...(await idleSets(frame, paths))]);
  const reads = READ_RPCS.filter((method) => !calls.obstacles[method]).flatMap((method) =>
    paths.map((path): Candidate => [path, reading(method, path)]),
  );
  const telling = await tellingCalls(calls, [...reads, ...sets]);
  const callFor = ({ mode, path }: Question): Calibrated | undefined => telling.get(`${mode} ${path}`);
  const reach = ({ questions }: MatchCase): number => questions.filter(callFor).length;
  const untold = frame.lacks.probe ?? new NotTried('no real call tells a permit from a denial there');

  async function decide(original: MatchCase): Promise<Decisions> {
    const other = inOtherMode(original);
    const put = reach(other) > reach(original) ? other : original;
    const asked = put.questions.flatMap((question) => {
      const call = callFor(question);
      return call ? { ...question, question, call } : [];
    });
    const answers = asked[0] ? await calls.under(asked[0].user, put, asked) : [];
    const actions = new Map(
      asked.map(({ question, call }, index) => [question, isLetThrough(call, answers[index]) ? 'PERMIT' : 'DENY']),
    );
    return { put, actions: put.questions.map((question) => actions.get(question) ?? untold) };
  }
  return { by: 'a real call', decide };
}

/** A call that can stand for a question about this path. */
type Candidate = [path: string, call: GnmiCall];

async function idleSets(frame: PathzFrame, paths: readonly string[]): Promise<Candidate[]> {
  const { areReal } = await portsOf(frame.dut);
  const sets: Candidate[] = [];
  for (const path of paths) {
    const leaf = writableLeafAt(path, areReal);
    const call = leaf && (await attempted(idleSet(frame, leaf)));
    if (call && !(call instanceof Skip)) sets.push([path, call]);
  }
  return sets;
}

/** By mode and path. */
async function tellingCalls(calls: RealCalls, candidates: readonly Candidate[]): Promise<Map<string, Calibrated>> {
  const { dut } = calls.caller.frame;
  // An older device may say "no data" of a denied path too, so only one that has to reject is asked about empty ones.
  const usable = implementsGnsi(dut.profile, '1.8.2') ? ['served', 'no data', 'NOT_FOUND'] : ['served'];
  const all = candidates.map(([, call]) => call);
  await calls.blanket(false);
  const denied = await calls.caller.makeAll(all);
  const entries = (await calls.calibrate(all)).flatMap((call, index): [string, Calibrated][] =>
    usable.includes(kindOf(call.permitted)) && !isLetThrough(call, denied[index]) && !isServed(denied[index])
      ? [[`${call.mode} ${candidates[index]?.[0]}`, call]]
      : [],
  );
  // The first call that tells is the one that stays.
  return new Map(entries.toReversed());
}

/** No rule of a case lies below the path that it asks about, so a leaf below it has the same answer. */
function writableLeafAt(path: string, hasPorts: boolean): string | undefined {
  if (HOSTNAME.startsWith(path)) return HOSTNAME;
  if (!hasPorts || !path.startsWith('/interfaces/')) return undefined;
  return `${path.replace(/\/config(\/description)?$/, '')}/config/description`;
}
