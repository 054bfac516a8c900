import { CALLS } from '../../harness/dut/harmless-calls.js';
import { journey } from '../../harness/journey/journey.js';
import { Unmet } from '../../harness/journey/unmet.js';
import { enforcementOf } from './enforcement.js';
import { AuthzFrame } from './frame.js';
import { isRight, judgeOutcomes } from './outcomes.js';
import { denied, permitted, POLICY_R, ruleFor } from './policies.js';
import { type Rules } from '../../harness/safety/authz-policy.js';
import { RealCalls } from './real-calls.js';
import { authz } from './requirements.js';
import { playRoles } from './role-play.js';

const { probeSeesUpload, enforcedBeforeFinalize, concurrentUnavailable } = authz.rotate;

const { gnmiGet, gnoiTime } = CALLS;

// No rule overlaps another, and no call is left to the default, so only the moment of enforcement is in question.
const RULES: Rules = { allow: [ruleFor('admin', gnmiGet.rpc)], deny: [ruleFor('admin', gnoiTime.rpc)] };
const CELLS = [permitted('admin', gnmiGet), denied('admin', gnoiTime)];

export default journey(
  'Authz-2.1',
  {
    title: 'One rotation at a time',
    needs: ['authz'],
    requirements: [probeSeesUpload, enforcedBeforeFinalize, concurrentUnavailable],
  },
  async (context) => {
    const { check } = context;
    const frame = await AuthzFrame.open(context);
    const { byCertificate } = await RealCalls.prepare(frame, CELLS);

    const first = frame.policyOf(RULES);
    const rotation = await frame.stageAsSetUp(first);
    const isSeen = await frame.expectProbeFollows(first);
    const outcomes = (await byCertificate?.observe(CELLS)) ?? [];
    if ((await frame.judgeIntruder(concurrentUnavailable, frame.policyOf(POLICY_R))) && isSeen)
      await frame.expectDecides(check(concurrentUnavailable), first, 'the first upload');
    await rotation.abandon();

    outcomes.push(...(await playRoles(frame, RULES, CELLS, 'before Finalize')));
    // A device that enforces no policy at all has its own row.
    const enforcement = outcomes.every(isRight) ? undefined : await enforcementOf(frame);
    if (enforcement instanceof Unmet) check(enforcedBeforeFinalize).skip(enforcement);
    else judgeOutcomes(check, enforcedBeforeFinalize, outcomes);
  },
);
