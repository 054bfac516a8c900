import { journey, orSkip, requireAccepted, Skip, skipping } from '../../harness/kit/journey.js';
import { pathz } from './requirements.js';
import { ACTIVE, PathzFrame, type MarkedRules } from './tools/frame.js';
import { judgeProbedVersion } from './tools/instances.js';
import { judgeOverwrite } from './tools/overwrite.js';
import { widePolicy } from './tools/policies.js';
import { portsOf } from './tools/ports.js';
import { requireWorkingCommit } from './tools/real-calls.js';
import { DoomedUpload } from './tools/rollback.js';
import { judgeActiveTelemetry, judgeSandboxCleared, judgeSandboxTelemetry } from './tools/telemetry.js';

const { rotate, version, get, telemetry } = pathz;

export default journey(
  'Pathz-1',
  {
    title: 'Rotation and freshness',
    needs: ['pathz'],
    requirements: [
      telemetry.sandbox,
      rotate.rollback,
      rotate.commit,
      telemetry.active,
      get.roundTrip,
      version.reuseRejected,
      version.forceOverwrite,
    ],
  },
  async (context) => {
    const { dut, check } = context;
    const frame = await PathzFrame.open(context);
    const [port] = (await portsOf(dut)).names;
    const rules = widePolicy('reader', 'admin-1', port);

    // 1. Upload a policy, see it in the SANDBOX leaves, and drop the connection: it is gone.
    await skipping(check, [telemetry.sandbox, rotate.rollback], () => judgeDroppedUpload(frame, frame.policyOf(rules)));

    const finalizing = [rotate.commit, telemetry.active, get.roundTrip, version.reuseRejected, version.forceOverwrite];
    const obstacle = await orSkip(requireWorkingCommit(frame));
    if (obstacle instanceof Skip) {
      for (const row of finalizing) check(row).skip(obstacle);
      return;
    }

    // 2. Upload it again and finalize. Probe, the ACTIVE leaves and Get show it.
    const policy = frame.policyOf(rules);
    await frame.judgeFinalize(rotate.commit, await requireAccepted(check(rotate.commit), frame.stage(policy)), policy);
    await judgeProbedVersion(frame, policy);
    const isReported = await judgeActiveTelemetry(frame, policy);
    const isFaithful = await frame.expectReturned(check(get.roundTrip), policy);

    // 3. Upload its version again: rejected without force_overwrite, accepted with it.
    const next = widePolicy('reader', 'admin-2', port);
    await frame.judgeReuse(version.reuseRejected, policy);
    const forced = await judgeOverwrite(frame, policy, next, isFaithful);
    if (!forced || !isReported || !(await judgeActiveTelemetry(frame, forced, 'after an overwrite'))) return;

    // 4. The ACTIVE leaves stay as they are during the next rotation.
    const rotation = await frame.stageAsSetUp(frame.policyOf(rules));
    // On a device whose ACTIVE takes an upload at once, the leaves may well follow it. That has its own row.
    if (await frame.namesVersion(forced, ACTIVE)) await judgeActiveTelemetry(frame, forced, 'during the next rotation');
    await rotation.abandon();
  },
);

async function judgeDroppedUpload(frame: PathzFrame, dropped: MarkedRules): Promise<void> {
  const upload = await DoomedUpload.stage(frame, dropped);
  const wasReported = await judgeSandboxTelemetry(frame, dropped);
  await upload.rotation.abandon('disconnect');
  if (wasReported) await judgeSandboxCleared(frame, dropped);
  await upload.judgeRollback('disconnect');
}
