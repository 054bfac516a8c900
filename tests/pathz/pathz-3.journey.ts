import { journey, orSkip, requireAccepted, restingOn, Skip, skipping, type Check } from '../../harness/kit/journey.js';
import { PolicyInstance } from '../../proto/gen/gnsi/pathz_pb.js';
import { pathz } from './requirements.js';
import { judgeProbes } from './tools/best-match.js';
import { ACTIVE, PATHZ_PROBE, PathzFrame, SANDBOX } from './tools/frame.js';
import { expectNoInstance, isReturnedByGet, judgeProbedVersion, probedVersion } from './tools/instances.js';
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

    const user = 'reader';
    const rules = { rules: [permit({ user }, READ, '/system')] };
    const active = frame.policyOf(rules);
    await frame.judgeFinalize(rotate.commit, await requireAccepted(check(rotate.commit), frame.stage(active)), active);
    const givesVersion = await judgeProbedVersion(frame, active);

    await expectNoInstance(frame, SANDBOX, 'on SANDBOX, after Finalize');
    await expectNoInstance(frame, PolicyInstance.UNSPECIFIED, 'with no instance, under a policy');

    const upload = frame.policyOf({ rules: [deny({ user }, READ, '/system')] });
    const isReturned = !frame.lacks.get && (await isReturnedByGet(frame, active));
    const rotation = await frame.stageAsSetUp(upload);
    for (const [instance, policy, name] of [
      [SANDBOX, upload, 'the upload'],
      [ACTIVE, active, 'the finalized policy'],
    ] as const) {
      const row = (rpc: string): Check => check(rotate.sandbox, `${rpc} on ${PolicyInstance[instance]}`);
      if (frame.lacks.probe) row('Probe').skip(frame.lacks.probe);
      else {
        const decides = await frame.probesAs(policy, instance);
        row('Probe')
          .on(PATHZ_PROBE)
          .holds(decides, `answers from ${name}`, decides ? 'it does' : 'it does not');
        if (decides && givesVersion)
          row('the version from Probe').equal(await probedVersion(frame, policy, instance), policy.version);
      }
      if (isReturned) await frame.expectReturned(row('Get'), policy, instance);
      else row('Get').skip(frame.lacks.get ?? restingOn(pathz.get.roundTrip, 'Get does not give the policy'));
    }
    await rotation.abandon();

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

    await skipping(check, [rotate.sandbox, rotate.trafficBeforeFinalize, rotate.rollback], async () => {
      if (calls instanceof Skip) throw calls;
      await judgeTrafficDuringRotation(calls);
    });
  },
);
