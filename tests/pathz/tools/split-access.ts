// Policies that give the caller one mode and deny it the other, so that real calls show both a grant and a denial.
import { Unmet, type Check } from '../../../harness/kit/journey.js';
import { Action, type Mode } from '../../../proto/gen/gnsi/pathz_pb.js';
import type { Labels } from '../../common/labels.js';
import { brokenMatch } from './best-match.js';
import type { MarkedRules } from './frame.js';
import { describeAnswer, enforceRowOf, isServed, type Answer, type GnmiCall } from './gnmi-calls.js';
import { READ } from './policies.js';
import type { RealCalls } from './real-calls.js';

export interface Effect {
  /** The first call that does not go as expected. */
  wrong: GnmiCall | undefined;
  expected: string;
  actual: string;
}

export function splitPolicy({ caller: { frame, identity } }: RealCalls, mode: Mode, labels?: Labels): MarkedRules {
  const rules = frame
    .keptAccess(identity.names)
    .map((rule) => ({ ...rule, action: rule.mode === mode ? Action.PERMIT : Action.DENY }));
  return frame.policyOf({ rules }, labels, identity.isTester);
}

/** Holds the answers to the plain calls against a policy that gives this mode. */
export function effectOf({ telling }: RealCalls, mode: Mode, answers: readonly Answer[]): Effect {
  return {
    wrong: telling.find((call, index) => isServed(answers[index]) !== (call.mode === mode)),
    expected: mode === READ ? 'reads are served, and no write' : 'writes are served, and no read',
    actual: telling.map((call, index) => `${call.method}: ${describeAnswer(call, answers[index])}`).join('; '),
  };
}

/** Makes the plain calls until just those of this mode are served, or time is up. */
export function awaitEffect(calls: RealCalls, mode: Mode): Promise<Effect> {
  const { caller, telling } = calls;
  return caller.frame.dut.eventually(
    async () => effectOf(calls, mode, await caller.makeAll(telling)),
    ({ wrong }) => !wrong,
  );
}

export function expectEffect(check: Check, { wrong, expected, actual }: Effect): boolean {
  return check.holds(!wrong, expected, actual);
}

/** Finalizes such a policy for the journey to build on, and waits until it is enforced. */
export async function establishSplit(calls: RealCalls, mode: Mode): Promise<MarkedRules> {
  const { frame } = calls.caller;
  calls.witness();
  const policy = splitPolicy(calls, mode);
  await frame.establish(policy);
  const { wrong, expected, actual } = await awaitEffect(calls, mode);
  if (!wrong) return policy;
  const subject = 'real calls under a policy that permits one mode and denies the other';
  throw (await brokenMatch(frame)) ?? new Unmet(enforceRowOf(wrong), { subject, expected, actual });
}
