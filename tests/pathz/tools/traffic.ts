import { poll } from '../../../harness/kit/basics.js';
import { ABANDONMENTS } from '../../../harness/kit/grpc.js';
import { restingOn } from '../../../harness/kit/journey.js';
import { pathz } from '../requirements.js';
import { READ, WRITE } from './policies.js';
import type { RealCalls } from './real-calls.js';
import { awaitEffect, effectOf, establishSplit, expectEffect, splitPolicy, type Effect } from './split-access.js';

const { sandbox, trafficBeforeFinalize, rollback, commit } = pathz.rotate;

/** ACTIVE lets the caller only read, and an upload only write. Real calls have to follow ACTIVE, during the rotation and after it. */
export async function judgeTrafficDuringRotation(calls: RealCalls): Promise<void> {
  const { caller, telling } = calls;
  const { frame } = caller;
  const { dut, check } = frame;

  await establishSplit(calls, WRITE);
  await frame.establish(splitPolicy(calls, READ));
  if (!expectEffect(check(commit, 'real calls under a new policy'), await awaitEffect(calls, READ)))
    throw restingOn(commit, 'a finalized policy does not stay');

  for (const ending of ABANDONMENTS) {
    const upload = splitPolicy(calls, WRITE);
    const rotation = await frame.stageAsSetUp(upload);
    if (ending === ABANDONMENTS[0]) {
      // A subscription may be cut by the upload itself, so only a difference that lasts is one.
      const watched = { what: 'any effect of an upload', ms: dut.deadlines.quiet * 10, signal: dut.signal };
      const look = async (): Promise<Effect> => effectOf(calls, READ, await caller.makeAll(telling));
      const first = await poll(look, ({ wrong }) => wrong !== undefined, watched);
      const during = first.wrong ? await poll(look, ({ wrong }) => !wrong, watched) : first;
      expectEffect(check(sandbox, 'real calls that ACTIVE and the upload decide differently'), during);
      check(trafficBeforeFinalize).observe(during.wrong ? 'the SANDBOX policy' : 'the ACTIVE policy');
    }
    await rotation.abandon(ending);
    // Once the next rotation is let in, the device has made up its mind about this one.
    await frame.offer(upload);
    const subject = `real calls that the upload decided differently, after ${ending}`;
    if (!expectEffect(check(rollback, subject), await awaitEffect(calls, READ))) return;
  }
}
