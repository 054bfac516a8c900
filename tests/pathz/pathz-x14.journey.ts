import { status } from '@grpc/grpc-js';
import { endingText, rejectionOf, RpcError, type Ending } from '../../harness/kit/grpc.js';
import {
  asSetUp,
  expectRejection,
  journey,
  orSkip,
  restingOn,
  Skip,
  Unmet,
  type Check,
} from '../../harness/kit/journey.js';
import { PATHZ_ROTATION } from '../../harness/kit/policies.js';
import { newLabels } from '../common/labels.js';
import { accountErrands, isTaken, runErrands, type Errands } from '../common/meanwhile.js';
import { pathz } from './requirements.js';
import { ACTIVE, PathzFrame, SANDBOX, type MarkedRules } from './tools/frame.js';
import { activeState } from './tools/instances.js';
import { READ, WRITE } from './tools/policies.js';
import { RealCalls } from './tools/real-calls.js';
import { awaitEffect, establishSplit, expectEffect, splitPolicy } from './tools/split-access.js';

const { rotate, version } = pathz;

/** ACTIVE lets the caller only write, and each upload only read. */
export default journey(
  'Pathz-X14',
  {
    title: 'Rotations that end in an error',
    needs: ['pathz'],
    allow: ['policies'],
    requirements: [version.reuseRejected, rotate.rollback, rotate.concurrentUnavailable],
  },
  async (context) => {
    const { dut, check } = context;
    const frame = await PathzFrame.open(context);
    const calls = await RealCalls.open(frame);
    const active = await establishSplit(calls, WRITE);
    const before = await activeState(frame);
    const upload = (): MarkedRules => splitPolicy(calls, READ);

    async function requireUnmoved(after: string): Promise<void> {
      const row = check(rotate.rollback, `ACTIVE and real calls after ${after}`);
      const now = await dut.eventually(
        () => activeState(frame),
        (state) => state === before,
      );
      if (!row.equal(now, before) || !expectEffect(row, await awaitEffect(calls, WRITE)))
        throw restingOn(rotate.rollback, `ACTIVE is not as it was after ${after}`);
    }

    async function judgeReuse(which: string, refusal: RpcError | undefined): Promise<boolean> {
      if (refusal) await requireUnmoved(`the rejection of ${which}`);
      return expectRejection(check(version.reuseRejected, which), refusal, status.ALREADY_EXISTS);
    }

    await (await frame.stageAsSetUp(upload())).abandon();
    const stray = await dut.eventually(
      () => finalizeAlone(frame),
      (ending) => !(ending instanceof RpcError && ending.code === status.UNAVAILABLE),
    );
    await requireUnmoved(`an abandoned upload, and a Finalize on a stream of its own (${endingText(stray)})`);

    const reused = (): MarkedRules => splitPolicy(calls, READ, { ...newLabels(), version: active.version });
    if (await judgeReuse('other rules under the version of ACTIVE', await frame.offer(reused()))) {
      const rotation = await asSetUp(version.forceOverwrite, 'a forced upload', frame.stage(upload(), true));
      // A device that takes no second upload at all has a row for that.
      const obstacle = await orSkip(
        asSetUp(rotate.latestUpload, 'a second upload', frame.restage(rotation, upload(), true)),
      );
      if (obstacle instanceof Skip) check(version.reuseRejected).skip(obstacle);
      else
        await judgeReuse(
          'that version after forced uploads on the same stream',
          await rejectionOf(frame.restage(rotation, reused()).then(() => rotation)),
        );
    }

    const doomed = await frame.stageAsSetUp(upload());
    const done = await runErrands(errandsOf(calls));
    await doomed.abandon();
    await requireUnmoved(`an upload and a cancel ${done}`);

    if (await judgeIntruders(calls)) await requireCommitAfterErrands(calls);
  },
);

function finalizeAlone(frame: PathzFrame): Promise<Ending> {
  return frame.finalize(frame.dut.openRotation(PATHZ_ROTATION));
}

function errandsOf({ caller, telling }: RealCalls): Errands {
  const { frame, identity } = caller;
  const isAnswered = async (answers: Promise<unknown>[]): Promise<boolean> =>
    (await Promise.all(answers.map(isTaken))).includes(true);
  return {
    Get: () => isAnswered([frame.get(SANDBOX), frame.get(ACTIVE)]),
    Probe: () => isAnswered([frame.probe(SANDBOX), frame.probe(ACTIVE)]),
    'gNMI calls': () => isTaken(caller.makeAll(telling)),
    // ACTIVE would deny the tester the reads that it takes to remove an account.
    ...(!identity.isTester && accountErrands(frame.context)),
  };
}

/** Neither force nor a Finalize gets another client past an open rotation, which then goes on to its end. */
async function judgeIntruders(calls: RealCalls): Promise<boolean> {
  const { frame } = calls.caller;
  const row = (subject: string): Check => frame.check(rotate.concurrentUnavailable, subject);
  const rotation = await frame.stageAsSetUp(splitPolicy(calls, READ));
  const forced = await rejectionOf(frame.service.forceAtOnce(frame.dut, frame.policyOf({ rules: [] })));
  const isLocked =
    expectRejection(row('a second rotation with force_overwrite'), forced, status.UNAVAILABLE) &&
    expectRejection(row('a second rotation that sends only Finalize'), await finalizeAlone(frame)) &&
    expectRejection(
      row('a rotation after those two'),
      await frame.intrude(frame.policyOf({ rules: [] })),
      status.UNAVAILABLE,
    );
  if (!isLocked) {
    await rotation.abandon();
    return false;
  }
  const ending = await frame.finalize(rotation);
  const first = row('the first rotation afterwards');
  return (
    first.holds(ending === 'ok', 'it can be finalized', endingText(ending)) &&
    expectEffect(first, await awaitEffect(calls, READ))
  );
}

/** By now ACTIVE lets the caller only read. A device may give the rotation up, if it says so. */
async function requireCommitAfterErrands(calls: RealCalls): Promise<void> {
  const { frame } = calls.caller;
  const rotation = await frame.stageAsSetUp(splitPolicy(calls, WRITE));
  const done = await runErrands(errandsOf(calls));
  if ((await frame.finalize(rotation)) !== 'ok') return;
  const { wrong, expected, actual } = await awaitEffect(calls, WRITE);
  if (wrong) throw new Unmet(rotate.commit, { subject: `an upload and Finalize ${done}`, expected, actual });
}
