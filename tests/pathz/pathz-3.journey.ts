import { journey, orSkip, requireAccepted, Skip, skipping } from '../../harness/kit/journey.js';
import { PolicyInstance } from '../../proto/gen/gnsi/pathz_pb.js';
import { pathz } from './requirements.js';
import { judgeProbes } from './tools/best-match.js';
import { ACTIVE, PathzFrame, SANDBOX } from './tools/frame.js';
import { expectNoInstance, isReturnedByGet, judgeProbedVersion } from './tools/instances.js';
import { judgeInstance } from './tools/open-rotation.js';
import { deny, permit, READ, WRITE } from './tools/policies.js';
import { RealCalls, requireWorkingCommit } from './tools/real-calls.js';
import { judgeTrafficDuringRotation } from './tools/traffic.js';

const { rotate, match } = pathz;

export default journey(
  'Pathz-3',
  {
    title: 'Probe',
    needs: ['pathz'],
    allow: ['policies'],
    requirements: [
      rotate.commit,
      match.subtreeAndMode,
      rotate.sandbox,
      rotate.trafficBeforeFinalize,
      rotate.rollback,
      pathz.instance.invalid,
    ],
  },
  async (context) => {
    const { check } = context;
    const frame = await PathzFrame.open(context);
    await requireWorkingCommit(frame);
    const calls = await orSkip(RealCalls.open(frame));

    // 1. Finalize a policy that lets the reader read /system.
    const user = 'reader';
    const rules = { rules: [permit({ user }, READ, '/system')] };
    const active = frame.policyOf(rules);
    await frame.judgeFinalize(rotate.commit, await requireAccepted(check(rotate.commit), frame.stage(active)), active);
    const givesVersion = await judgeProbedVersion(frame, active);

    // 2. Outside a rotation, only ACTIVE can be asked.
    await expectNoInstance(frame, SANDBOX, 'on SANDBOX, after Finalize');
    await expectNoInstance(frame, PolicyInstance.UNSPECIFIED, 'with no instance, under a policy');

    // 3. Upload one that denies it. SANDBOX answers from the upload and ACTIVE from the first policy. Cancel.
    const upload = frame.policyOf({ rules: [deny({ user }, READ, '/system')] });
    const isReturned = !frame.lacks.get && (await isReturnedByGet(frame, active));
    const rotation = await frame.stageAsSetUp(upload);
    const shows = { version: givesVersion, policy: isReturned };
    await judgeInstance(frame, rotate.sandbox, SANDBOX, upload, 'the upload', shows);
    await judgeInstance(frame, rotate.sandbox, ACTIVE, active, 'the finalized policy', shows);
    await rotation.abandon();

    // 4. Probe the reader on /system: it may read, and may not write.
    const questions = [READ, WRITE].map((mode) => ({
      row: match.subtreeAndMode,
      user,
      mode,
      path: '/system',
      isPermitted: mode === READ,
    }));
    if (frame.lacks.probe) check(match.subtreeAndMode).skip(frame.lacks.probe);
    else {
      await frame.establish(frame.policyOf(rules));
      await judgeProbes(frame, rules, questions);
    }

    // 5. While a rotation is open, real calls follow the finalized policy.
    await skipping(check, [rotate.sandbox, rotate.trafficBeforeFinalize, rotate.rollback], async () => {
      if (calls instanceof Skip) throw calls;
      await judgeTrafficDuringRotation(calls);
    });
  },
);
