// Real gNMI calls as a way to see what a policy decides. Only calls that have told a permit from a denial are used.
import { READ_RPCS } from '../../../harness/kit/gnmi.js';
import { CannotJudge, NotTried, orSkip, Skip, Unmet } from '../../../harness/kit/journey.js';
import type { Mode } from '../../../proto/gen/gnsi/pathz_pb.js';
import { pathz } from '../requirements.js';
import { Caller } from './caller.js';
import type { MarkedRules, PathzFrame } from './frame.js';
import { isServed, kindOf, type Answer, type GnmiCall, type Method } from './gnmi-calls.js';
import { plainCalls } from './plain-calls.js';
import { READ, WRITE, type PathRules } from './policies.js';
import { outwaitExclusion, servedReads } from './readmission.js';
import { survey, type Survey } from './survey.js';

/** A call with its answer under a policy that permits it. */
export interface Calibrated extends GnmiCall {
  permitted: Answer;
}

export interface Expectation {
  call: Calibrated;
  isPermitted: boolean;
}

export function isLetThrough({ permitted }: Calibrated, answer: Answer): boolean {
  return kindOf(answer) === kindOf(permitted);
}

const opened = new WeakMap<PathzFrame, Promise<RealCalls>>();

export class RealCalls {
  /** Comes before the journey's own first Finalize, since the first to call it compares with the policy that was found. */
  static open(frame: PathzFrame): Promise<RealCalls> {
    const calls = opened.get(frame) ?? RealCalls.prepare(frame);
    opened.set(frame, calls);
    return calls;
  }

  private static async prepare(frame: PathzFrame): Promise<RealCalls> {
    frame.requireLeaveToFinalize();
    const plain = await plainCalls(frame);
    const wasServed = await servedReads(frame, [plain.Get, plain.Subscribe]);
    let caller: Caller | undefined;
    const found = await frame.dut.memory.once(RealCalls, async () => {
      const result = await orSkip(survey(frame, plain));
      if (result instanceof Skip) return result;
      caller = result[1];
      return result[0];
    });
    if (found instanceof Skip) throw found;
    caller ??= await Caller.obtain(frame, found.kind);
    const obstacles = plain.Set instanceof Skip ? { Set: plain.Set, ...found.obstacles } : found.obstacles;
    const telling = Object.values(plain).filter(
      (call: GnmiCall | Skip): call is GnmiCall => !(call instanceof Skip || obstacles[call.method]),
    );
    frame.guardedLeaf = telling.find(({ mode }) => mode === READ)?.path;
    outwaitExclusion(
      frame,
      wasServed.find((call) => telling.includes(call)),
    );
    return new RealCalls(caller, obstacles, telling);
  }

  private constructor(
    readonly caller: Caller,
    readonly obstacles: Survey['obstacles'],
    /** The plain calls of the methods that follow the policy. */
    readonly telling: readonly GnmiCall[],
  ) {}

  /** A plain call that tells, in this mode or in any. Throws what stands in the way of one. */
  witness(mode?: Mode): GnmiCall {
    const call = this.telling.find((candidate) => (mode ?? candidate.mode) === candidate.mode);
    if (call) return call;
    const methods: readonly Method[] = mode === READ ? READ_RPCS : mode === WRITE ? ['Set'] : [...READ_RPCS, 'Set'];
    const obstacles = methods.flatMap((method) => this.obstacles[method] ?? []);
    throw (
      obstacles.find((obstacle) => obstacle instanceof Unmet) ??
      obstacles.find((obstacle) => obstacle instanceof NotTried) ??
      new NotTried('no gNMI call follows the policy')
    );
  }

  /** Finalizes a policy that permits or denies everything to the caller, and waits until it is enforced. */
  async blanket(isPermitted: boolean): Promise<MarkedRules> {
    const { caller, telling } = this;
    this.witness();
    const policy = caller.blanketPolicy(isPermitted);
    await caller.frame.establish(policy);
    if ((await caller.awaitAll(telling, isPermitted)).every((answer) => isServed(answer) === isPermitted))
      return policy;
    throw new CannotJudge('gNMI calls that followed the pathz policy earlier in this run no longer do');
  }

  /** Leaves everything permitted. */
  async calibrate(calls: readonly GnmiCall[]): Promise<Calibrated[]> {
    await this.blanket(true);
    const answers = await this.caller.makeAll(calls);
    return calls.map((call, index) => ({ ...call, permitted: answers[index] }));
  }

  /** Finalizes the rules, with the caller as `role`, and makes the calls until they go as expected or time is up. */
  async under(role: string, rules: PathRules, expected: readonly Expectation[]): Promise<Answer[]> {
    const { caller } = this;
    const attempt = (): Promise<Answer[]> => caller.makeAll(expected.map(({ call }) => call));
    const isMet = (answers: readonly Answer[]): boolean =>
      expected.every(({ call, isPermitted }, index) => isLetThrough(call, answers[index]) === isPermitted);
    // Enforcement may lag, so the earlier policy must not give the expected answers too.
    if (isMet(await attempt())) await this.blanket(expected.some(({ isPermitted }) => !isPermitted));
    await caller.frame.establish(caller.policyFor(role, rules));
    return caller.frame.dut.eventually(attempt, isMet);
  }
}

/** For a journey that builds on a commit. Without Get and Probe, it takes real calls to learn that Finalize does nothing. */
export async function requireWorkingCommit(frame: PathzFrame): Promise<void> {
  frame.requireLeaveToFinalize();
  const calls = frame.blindness && (await orSkip(RealCalls.open(frame)));
  if (calls instanceof Unmet && calls.row === pathz.rotate.commit) throw calls;
}
