import { reboot } from '../../harness/dut/reboot.js';
import { orSkip } from '../../harness/journey/acceptance.js';
import { journey } from '../../harness/journey/journey.js';
import { restingOn } from '../../harness/journey/unmet.js';
import { Skip } from '../../harness/support/errors.js';
import type { Caller } from './caller.js';
import { PathzFrame } from './frame.js';
import type { GnmiCall } from './gnmi-calls.js';
import { judgeTraces, labelTraces, ruleTraces } from './persistence.js';
import { basePolicy, deny, permit, READ } from './policies.js';
import { portsOf } from './ports.js';
import { RealCalls, requireWorkingCommit } from './real-calls.js';
import { pathz } from './requirements.js';
import { judgeActiveTelemetry } from './telemetry.js';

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
    const denial = frame.lacks.probe && (await orSkip(deniedCall(frame)));
    const [caller, call] = Array.isArray(denial) ? denial : [];
    const policy =
      caller && call
        ? caller.policyFor('u', {
            rules: [permit({ user: 'u' }, READ, '/system'), deny({ user: 'u' }, call.mode, call.path)],
          })
        : frame.policyOf(basePolicy('reader', 'admin-1', (await portsOf(dut)).names[0]));
    await frame.establish(policy);
    const rules = await ruleTraces(frame, policy, caller && call && [caller, call]);
    const labels = await labelTraces(frame, policy);
    // No reboot is spent on a device that shows nothing of its policy.
    if (rules.length === 0 && labels[0] instanceof Skip && labels[1] instanceof Skip) throw labels[0];

    await reboot(context);
    const areLabelsKept = await judgeTraces(frame, persist.reboot, labels);
    const loss = areLabelsKept ? undefined : restingOn(persist.reboot, 'the labels did not survive the reboot');
    await judgeTraces(frame, persist.policy, rules, loss);
    if (frame.blindness) check(persist.policy).otherwiseSkip(denial instanceof Skip ? denial : frame.blindness);
    if (loss) check(telemetry.active).skip(loss);
    else await judgeActiveTelemetry(frame, policy);
  },
);

/** A Set if one tells, since a caller that is the tester has to go on reading. */
async function deniedCall(frame: PathzFrame): Promise<[Caller, GnmiCall]> {
  const calls = await RealCalls.open(frame);
  await calls.blanket(true);
  return [calls.caller, calls.telling.at(-1) ?? calls.witness()];
}
