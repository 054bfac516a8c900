// Learns, once a run, who can make real calls and which gNMI methods follow the policy.
import { status } from '@grpc/grpc-js';
import { CannotJudge, ConnectionError, NotTried, Skip, Unmet } from '../../../harness/kit/journey.js';
import { pathz } from '../requirements.js';
import { Caller } from './caller.js';
import type { PathzFrame } from './frame.js';
import { isServed, type Answer, type GnmiCall, type Method } from './gnmi-calls.js';
import { identityKinds, type IdentityKind } from './identities.js';
import { attempted } from './own-reads.js';
import type { PlainCalls } from './plain-calls.js';
import { READ } from './policies.js';
import { isUnimplemented, obstacleOf, tells, type Trial } from './standing.js';

export interface Survey {
  kind: IdentityKind;
  /** Why a method cannot show what a policy decides. One that can has no entry. */
  obstacles: Partial<Record<Method, Skip>>;
}

/** Resolves also to the caller that it settled on, which lasts for this journey. */
export async function survey(frame: PathzFrame, plain: PlainCalls): Promise<[Survey, Caller]> {
  const calls = Object.values(plain).filter((call): call is GnmiCall => !(call instanceof Skip));
  const tester = await Caller.obtain(frame, 'tester');
  await learnOrigin(tester, calls);
  // Only the tester's own client finds out which encoding a Set needs.
  if (!(plain.Set instanceof Skip)) await attempted(plain.Set.send(frame.dut.gnmi));
  // Only now is the policy still the one that the journey found.
  const testerBefore = await tester.makeAll(calls);

  let isFirst = true;
  for (const kind of identityKinds(frame.dut)) {
    const caller = await Caller.obtain(frame, kind).catch(unavailable);
    if (!caller) continue;
    const { identity } = caller;
    const before = identity.isTester ? testerBefore : isFirst ? await caller.makeAll(calls) : [];
    isFirst = false;
    const trials = await tryUnderPolicies(caller, calls, before);
    const obstacles: Survey['obstacles'] = plain.Set instanceof Skip ? { Set: plain.Set } : {};
    for (const trial of trials) {
      const obstacle = obstacleOf(trial, trials, kind !== 'spiffe' && !identity.hasTesterCertificate);
      if (obstacle) obstacles[trial.call.method] = obstacle;
    }
    const isInDoubt = trials.some(({ call: { method } }) => isDoubt(obstacles[method]));
    if (isInDoubt && !identity.isTester && !trials.some(tells)) continue;
    if (!trials.some(tells) && trials.some(({ denied }) => isServed(denied))) await requireTraceOfCommit(frame);
    return [{ kind, obstacles }, caller];
  }
  throw new Error('the tester is always among the identities');
}

/** An account that cannot be made only moves the choice on. A lost link still ends the journey. */
function unavailable(error: unknown): undefined {
  if (error instanceof ConnectionError || !(error instanceof Skip || error instanceof CannotJudge)) throw error;
  return undefined;
}

function isDoubt(obstacle: Skip | undefined): boolean {
  return obstacle instanceof NotTried && !(obstacle instanceof Unmet);
}

/** Some devices read a path without an origin in a model of their own, or take it in only one RPC. */
async function learnOrigin(tester: Caller, calls: readonly GnmiCall[]): Promise<void> {
  const { spelling } = tester.frame;
  const reads = calls.filter(({ mode }) => mode === READ);
  const servedWith = async (origin: string): Promise<number> =>
    (await tester.makeAll(reads, origin)).filter(isServed).length;
  if (spelling.origin === '' && (await servedWith('')) < (await servedWith('openconfig')))
    spelling.origin = 'openconfig';
}

/** Denies, permits and denies again, so that each answer that is kept has been seen to change with the policy. */
async function tryUnderPolicies(
  caller: Caller,
  calls: readonly GnmiCall[],
  before: readonly Answer[],
): Promise<Trial[]> {
  const { frame, identity } = caller;
  const trials = calls.map((call, index): Trial => {
    const answer = before[index];
    return { call, before: answer, permitted: answer, denied: answer };
  });
  async function under(column: 'permitted' | 'denied', chosen: readonly Trial[]): Promise<void> {
    const isPermitted = column === 'permitted';
    await frame.establish(caller.blanketPolicy(isPermitted, { alone: identity.hasTesterCertificate }));
    const answers = await caller.awaitAll(
      chosen.map(({ call }) => call),
      isPermitted,
    );
    for (const [index, trial] of chosen.entries()) trial[column] = answers[index];
  }
  const offered = trials.filter((trial) => !isUnimplemented(trial.before));
  await under('denied', offered);
  await under('permitted', offered);
  await under('denied', offered.filter(tells));
  await frame.establish(caller.blanketPolicy(true));
  await caller.awaitAll(
    trials.filter(tells).map(({ call }) => call),
    true,
  );
  return trials;
}

/** Where no call follows a policy, it has to be seen in some other way, or else it is Finalize that does nothing. */
async function requireTraceOfCommit(frame: PathzFrame): Promise<void> {
  if (!frame.blindness) return;
  const policy = frame.policyOf({ rules: [] });
  await frame.establish(policy);
  if ((await frame.decides(policy)) || (await frame.offer(policy))?.code === status.ALREADY_EXISTS) return;
  throw new Unmet(pathz.rotate.commit, {
    subject: 'a finalized policy',
    expected: 'it decides',
    actual: 'gNMI does not follow it, telemetry does not show it, and its version is free',
  });
}
