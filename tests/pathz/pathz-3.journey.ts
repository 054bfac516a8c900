import { RpcError } from '../../harness/clients/grpc/errors.js';
import { orSkip, requireAccepted, skipping } from '../../harness/journey/acceptance.js';
import type { Check } from '../../harness/journey/checks.js';
import { journey } from '../../harness/journey/journey.js';
import { restingOn } from '../../harness/journey/unmet.js';
import { Skip } from '../../harness/support/errors.js';
import { PolicyInstance } from '../../proto/gen/gnsi/pathz_pb.js';
import { judgeProbes } from './best-match.js';
import { ACTIVE, PATHZ_GET, PATHZ_PROBE, PathzFrame, SANDBOX } from './frame.js';
import { judgeProbedVersion } from './instances.js';
import { deny, permit, READ, WRITE } from './policies.js';
import { RealCalls, requireWorkingCommit } from './real-calls.js';
import { pathz } from './requirements.js';
import { judgeTrafficDuringRotation } from './traffic.js';

const { rotate, match } = pathz;

export default journey(
  'Pathz-3',
  {
    title: 'Probe',
    needs: ['pathz'],
    allow: ['policies'],
    requirements: [rotate.commit, match.subtreeAndMode, rotate.sandbox, rotate.trafficBeforeFinalize, rotate.rollback],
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

    const upload = frame.policyOf({ rules: [deny({ user }, READ, '/system')] });
    const isReturned = !frame.lacks.get && (await versionOf(frame.get(ACTIVE))) === active.version;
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
          row('the version from Probe').equal(await versionOf(frame.probe(instance)), policy.version);
      }
      if (!isReturned)
        row('Get').skip(frame.lacks.get ?? restingOn(pathz.get.roundTrip, 'Get does not give the version'));
      else
        row('Get')
          .on(PATHZ_GET)
          .equal(await versionOf(frame.get(instance)), policy.version);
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

async function versionOf(call: Promise<{ version: string } | RpcError>): Promise<string> {
  const answer = await call;
  return answer instanceof RpcError ? answer.summary : answer.version;
}
