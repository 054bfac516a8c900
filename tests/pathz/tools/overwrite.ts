import { RpcError } from '../../../harness/kit/grpc.js';
import { isAccepted, orSkip, Skip } from '../../../harness/kit/journey.js';
import type { StoredPolicy } from '../../../harness/kit/policies.js';
import { judgeEcho, newLabels, timeEchoOf } from '../../common/labels.js';
import { labelsOf } from '../../common/policy-frame.js';
import { pathz } from '../requirements.js';
import { ACTIVE, instanceLeaves, type PathzFrame } from './frame.js';
import { describeAnswer, isServed } from './gnmi-calls.js';
import { attempted } from './own-reads.js';
import type { PathRules } from './policies.js';
import { RealCalls } from './real-calls.js';

const row = pathz.version.forceOverwrite;

/** Forces other rules in under the version of `active`. `isGetFaithful` says that Get has returned that policy rightly. Resolves to the forced policy, if the device is seen to have it. */
export async function judgeOverwrite(
  frame: PathzFrame,
  active: StoredPolicy,
  rules: PathRules,
  isGetFaithful: boolean,
): Promise<StoredPolicy | undefined> {
  const { dut, check } = frame;
  const calls = frame.blindness && (await orSkip(RealCalls.open(frame)));
  if (calls instanceof RealCalls && calls.telling.length > 0) return judgeByCall(calls).then(() => undefined);

  const labels = { ...newLabels(), version: active.version };
  const forced = frame.policyOf(rules, labels);
  if (!(await isForcedIn(frame, forced))) return undefined;
  if (isGetFaithful) return (await frame.expectReturned(check(row), forced)) ? forced : undefined;
  if (!frame.lacks.probe)
    return (await frame.expectDecides(check(row), forced, 'the forced policy')) ? forced : undefined;
  // All that is left to tell the two uploads apart is their time, on a device that reports the first one's.
  const leaf = `${instanceLeaves(ACTIVE)}created-on`;
  const echo = await attempted(timeEchoOf(dut, leaf, labels.createdOn));
  const isTelling = !(echo instanceof Skip) && (echo.isRight || echo.reading.value?.startsWith(active.createdOn));
  if (isTelling) judgeEcho(check, row, echo);
  else check(row).skip(frame.lacks.probe);
  return undefined;
}

async function judgeByCall(calls: RealCalls): Promise<void> {
  const { caller } = calls;
  const call = calls.witness();
  const forced = caller.blanketPolicy(true, { labels: labelsOf(await calls.blanket(false)) });
  if (!(await isForcedIn(caller.frame, forced))) return;
  const [answer] = await caller.awaitAll([call], true);
  caller.frame
    .check(row, `a ${call.method} that only the forced policy permits`)
    .holds(isServed(answer), 'it succeeds', describeAnswer(call, answer));
}

export async function isForcedIn(frame: PathzFrame, policy: StoredPolicy): Promise<boolean> {
  const commit = async (): Promise<void> => {
    const ending = await frame.commit(policy, true);
    if (ending instanceof RpcError) throw ending;
  };
  return isAccepted(frame.check(row), commit());
}
