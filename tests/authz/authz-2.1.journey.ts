import { status } from '@grpc/grpc-js';
import { expectRejection, journey, Unmet } from '../../harness/kit/journey.js';
import { authz } from './requirements.js';
import { CertificateCalls } from './tools/certificate-calls.js';
import { enforcementOf, withoutRolePlay } from './tools/enforcement.js';
import { AuthzFrame } from './tools/frame.js';
import { isRight, judgeOutcomes } from './tools/outcomes.js';
import { PLAIN_CELLS, PLAIN_RULES, POLICY_R } from './tools/policies.js';
import { playRoles } from './tools/role-play.js';
import { Telltales } from './tools/telltales.js';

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
    const byCertificate = await CertificateCalls.onSpares(frame, cells, 'all');
    const telltales = await Telltales.open(frame);

    // 1. Upload a policy and keep the stream open. Probe follows it; note whether real calls do.
    const first = telltales.policyOf(PLAIN_RULES);
    const rotation = await frame.stageAsSetUp(first);
    const isSeen = await frame.expectProbeFollows(first);
    const outcomes = (await byCertificate?.observe(cells)) ?? [];
    const isFollowed = await telltales.follow(first);

    // 2. Start further rotations: each is refused with UNAVAILABLE.
    // A refusal may release the lock, and force_overwrite is about versions alone.
    const areRefused =
      (await frame.judgeIntruder(concurrentUnavailable, telltales.policyOf(POLICY_R))) &&
      expectRejection(
        check(concurrentUnavailable, 'a third rotation, with force_overwrite'),
        await frame.intrudeByForce(frame.policyOf(POLICY_R)),
        status.UNAVAILABLE,
      ) &&
      expectRejection(
        check(concurrentUnavailable, 'a fourth rotation'),
        await frame.intrude(frame.policyOf(POLICY_R)),
        status.UNAVAILABLE,
      );

    // 3. The first upload still decides. Cancel it.
    if (
      areRefused &&
      (!isSeen || (await frame.expectDecides(check(concurrentUnavailable), first, 'the first upload')))
    ) {
      if (isFollowed) await telltales.expectEnforced(concurrentUnavailable, first, 'after the refused rotations');
      if (byCertificate && outcomes.length > 0 && outcomes.every(isRight))
        judgeOutcomes(check, concurrentUnavailable, await byCertificate.observe(cells));
    }
    await rotation.abandon();

    // 4. Real calls follow an upload before Finalize.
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
