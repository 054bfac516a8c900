import { ABANDONMENTS } from '../../harness/clients/grpc/rotation.js';
import { restingOn } from '../../harness/journey/unmet.js';
import { poll } from '../../harness/support/waiting.js';
import { describeAnswer, isServed, type Answer } from './gnmi-calls.js';
import type { RealCalls } from './real-calls.js';
import { pathz } from './requirements.js';

const { sandbox, trafficBeforeFinalize, rollback, commit } = pathz.rotate;

/** ACTIVE permits the caller everything and an upload denies it. Real calls have to go on, during the rotation and after it. */
export async function judgeTrafficDuringRotation(calls: RealCalls): Promise<void> {
  const { caller, telling } = calls;
  const { frame } = caller;
  const { dut, check } = frame;
  const areServed = (answers: readonly Answer[]): boolean => answers.every(isServed);
  const describe = (answers: readonly Answer[]): string =>
    telling.map((call, index) => `${call.method}: ${describeAnswer(call, answers[index])}`).join('; ');

  await calls.blanket(false);
  await frame.establish(caller.blanketPolicy(true));
  const permitted = await caller.awaitAll(telling, true);
  if (
    !check(commit, 'real calls that a new policy permits').holds(
      areServed(permitted),
      'they succeed',
      describe(permitted),
    )
  )
    throw restingOn(commit, 'a finalized policy does not stay');

  for (const ending of ABANDONMENTS) {
    const upload = caller.blanketPolicy(false);
    const rotation = await frame.stageAsSetUp(upload);
    if (ending === ABANDONMENTS[0]) {
      // A subscription may be cut by the upload itself, so only a refusal that lasts is one.
      const watched = { ms: dut.deadlines.quiet * 10, signal: dut.signal };
      const isRefused = (answers: Answer[]): boolean => !areServed(answers);
      const first = await poll(() => caller.makeAll(telling), isRefused, watched);
      const during = isRefused(first) ? await poll(() => caller.makeAll(telling), areServed, watched) : first;
      check(sandbox, 'real calls that ACTIVE permits and the upload denies').holds(
        areServed(during),
        'they succeed',
        describe(during),
      );
      check(trafficBeforeFinalize).observe(areServed(during) ? 'the ACTIVE policy' : 'the SANDBOX policy');
    }
    await rotation.abandon(ending);
    // Once the next rotation is let in, the device has made up its mind about this one.
    await frame.offer(upload);
    const after = await caller.awaitAll(telling, true);
    const subject = `real calls that only the upload denied, after ${ending}`;
    if (!check(rollback, subject).holds(areServed(after), 'they succeed', describe(after))) return;
  }
}
