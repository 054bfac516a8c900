import { reboot } from '../../harness/kit/device.js';
import { journey, orSkip, restingOn, Skip, Unmet } from '../../harness/kit/journey.js';
import { pathz } from './requirements.js';
import { ACTIVE, PathzFrame } from './tools/frame.js';
import { deniedCall, judgeTraces, labelTraces, ruleTraces } from './tools/persistence.js';
import { deny, permit, READ, widePolicy, type PathRules } from './tools/policies.js';
import { portsOf } from './tools/ports.js';
import { RealCalls, requireWorkingCommit } from './tools/real-calls.js';
import { judgeActiveTelemetry } from './tools/telemetry.js';

const { persist, telemetry } = pathz;

export default journey(
  'Pathz-X6',
  {
    title: 'Persistence',
    needs: ['pathz'],
    allow: ['policies', 'reboot'],
    requirements: [persist.reboot, persist.policy, telemetry.active],
  },
  async (context) => {
    const { dut, check } = context;
    const frame = await PathzFrame.open(context);
    await requireWorkingCommit(frame);
    const calls = await orSkip(openCalls(frame));
    const policy =
      calls instanceof Skip
        ? frame.policyOf(widePolicy('reader', 'admin-1', (await portsOf(dut)).names[0]))
        : calls.caller.policyFor('u', telling(calls));
    await frame.establish(policy);
    const rules = await ruleTraces(frame, policy, calls instanceof Skip ? undefined : calls);
    const labels = await labelTraces(frame, policy);
    // No reboot is spent on a device that shows nothing of its policy.
    if (rules.length === 0 && labels[0] instanceof Skip && labels[1] instanceof Skip) throw labels[0];

    // The reboot breaks this rotation, so it is not this policy that has to last.
    const unfinalized = frame.policyOf({ rules: [] });
    if (!frame.blindness) await frame.stageAsSetUp(unfinalized);
    await reboot(context);
    // A device that keeps any abandoned upload has a row for that.
    if (await frame.namesVersion(unfinalized, ACTIVE)) await requireRollback(frame);
    const areLabelsKept = await judgeTraces(frame, persist.reboot, labels);
    const loss = areLabelsKept ? undefined : restingOn(persist.reboot, 'the labels did not survive the reboot');
    await judgeTraces(frame, persist.policy, rules, loss);
    if (calls instanceof Skip) check(persist.policy, 'real calls').skip(calls);
    else if (frame.blindness) check(persist.policy).otherwiseSkip(frame.blindness);
    if (loss) check(telemetry.active).skip(loss);
    else await judgeActiveTelemetry(frame, policy);
  },
);

/** Leaves everything permitted, so that a denial shows the next policy. */
async function openCalls(frame: PathzFrame): Promise<RealCalls> {
  const calls = await RealCalls.open(frame);
  await calls.blanket(true);
  return calls;
}

/** A group lets the caller read, and a rule of its own denies it one call. */
function telling(calls: RealCalls): PathRules {
  const { mode, path } = deniedCall(calls);
  return {
    rules: [permit({ group: 'readers' }, READ, '/system'), deny({ user: 'u' }, mode, path)],
    groups: { readers: ['reader-1', 'u', 'reader-3'] },
  };
}

async function requireRollback(frame: PathzFrame): Promise<void> {
  const upload = frame.policyOf({ rules: [] });
  await (await frame.stageAsSetUp(upload)).abandon('disconnect');
  // Once the next rotation is let in, the device has made up its mind about this one.
  await frame.offer(upload);
  if (!(await frame.namesVersion(upload, ACTIVE))) return;
  const subject = 'ACTIVE, after disconnect';
  throw new Unmet(pathz.rotate.rollback, { subject, expected: 'the earlier policy', actual: 'the upload' });
}
