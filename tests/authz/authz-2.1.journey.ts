import { journey } from '../../harness/journey/journey.js';
import { Unmet } from '../../harness/journey/unmet.js';
import { enforcementOf, withoutRolePlay } from './enforcement.js';
import { AuthzFrame } from './frame.js';
import { isRight, judgeOutcomes } from './outcomes.js';
import { PLAIN_CELLS, PLAIN_RULES, POLICY_R } from './policies.js';
import { RealCalls } from './real-calls.js';
import { authz } from './requirements.js';
import { playRoles } from './role-play.js';

const { probeSeesUpload, enforcedBeforeFinalize, concurrentUnavailable } = authz.rotate;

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
    const cells = PLAIN_CELLS.filter((cell) => frame.overlay?.decides(PLAIN_RULES, cell) ?? true);
    const { byCertificate } = await RealCalls.prepare(frame, cells);

    const first = frame.policyOf(PLAIN_RULES);
    const rotation = await frame.stageAsSetUp(first);
    const isSeen = await frame.expectProbeFollows(first);
    const outcomes = (await byCertificate?.observe(cells)) ?? [];
    if ((await frame.judgeIntruder(concurrentUnavailable, frame.policyOf(POLICY_R))) && isSeen)
      await frame.expectDecides(check(concurrentUnavailable), first, 'the first upload');
    await rotation.abandon();

    if (frame.overlay) {
      // Admissions alone show nothing, and an overlay that not even Probe follows may be misread rather than late.
      const isTelling = outcomes.every(isRight) || isSeen || !frame.hasProbe;
      if (isTelling && outcomes.some(({ cell }) => !cell.isPermitted))
        judgeOutcomes(check, enforcedBeforeFinalize, outcomes);
      return check(enforcedBeforeFinalize, 'on the management server').skip(withoutRolePlay(frame));
    }
    outcomes.push(...(await playRoles(frame, PLAIN_RULES, PLAIN_CELLS, 'before Finalize')));
    // A device that enforces no policy at all has its own row.
    const enforcement = outcomes.every(isRight) ? undefined : await enforcementOf(frame);
    if (enforcement instanceof Unmet) check(enforcedBeforeFinalize).skip(enforcement);
    else judgeOutcomes(check, enforcedBeforeFinalize, outcomes);
  },
);
