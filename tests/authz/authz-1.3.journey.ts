import { CALLS } from '../../harness/kit/grpc.js';
import { journey, requireAccepted, skipping } from '../../harness/kit/journey.js';
import type { Rules } from '../../harness/kit/policies.js';
import { authz } from './requirements.js';
import { deniesByDefault, judgeAnswers, judgeDecisions, judgeProbes, withoutDefaultDeny } from './tools/decisions.js';
import { AuthzFrame } from './tools/frame.js';
import { judgeOutcomes } from './tools/outcomes.js';
import { denied, permitted, POLICY_N, POLICY_R, type Cell } from './tools/policies.js';
import { RealCalls } from './tools/real-calls.js';
import { playRoles } from './tools/role-play.js';

const { rotate, eval: evaluation, probe, enforce } = authz;
const { gnmiGet, gribiGet } = CALLS;

const UNDER_R = [permitted('read-only', gribiGet), denied('read-only', gnmiGet)];
const UNDER_N = [permitted('read-only', gnmiGet), denied('read-only', gribiGet)];

export default journey(
  'Authz-1.3',
  {
    title: 'Only one policy',
    needs: ['authz'],
    allow: ['policies'],
    requirements: [
      rotate.probeSeesUpload,
      rotate.commit,
      rotate.replaces,
      evaluation.unmatchedDenied,
      probe.answer,
      enforce.realCalls,
    ],
  },
  async (context) => {
    const { check } = context;
    const frame = await AuthzFrame.open(context);
    const calls = await RealCalls.prepare(frame, UNDER_R);
    async function finalize(rules: Rules, cells: readonly Cell[]): Promise<void> {
      const policy = frame.policyOf(rules);
      const rotation = await requireAccepted(check(rotate.commit), frame.stage(policy));
      // A denial by default may wait for Finalize.
      if ((await frame.expectProbeFollows(policy)) && frame.hasProbe)
        await judgeProbes(
          frame,
          rotate.probeSeesUpload,
          cells.filter(({ isPermitted }) => isPermitted),
          'before Finalize',
        );
      await frame.judgeFinalize(rotate.commit, rotation, policy);
      await judgeAnswers(frame, cells, policy);
    }

    // 1. Finalize a policy that gives read-only gRIBI Get alone. Probe and real calls follow it.
    await finalize(POLICY_R, UNDER_R);
    const isDefaultDeny = await judgeDecisions(
      frame,
      evaluation.unmatchedDenied,
      POLICY_R,
      [gribiGet, gnmiGet].map((call) => denied('deny-all', call)),
    );
    await calls.judgeFinalized(POLICY_R, UNDER_R);

    // 2. Finalize one that gives it gNMI Get alone. Nothing of the first is left.
    await finalize(POLICY_N, UNDER_N);
    if (isDefaultDeny && frame.hasProbe) await judgeProbes(frame, rotate.replaces, UNDER_N);
    await calls.judgeFinalized(POLICY_N, UNDER_N);
    if (frame.hasProbe) return isDefaultDeny ? undefined : check(rotate.replaces).skip(withoutDefaultDeny());

    // 3. Without Probe, the tester's own calls have to show that.
    await skipping(check, [rotate.replaces], async () => {
      // The plan's two calls may not be served, which shows nothing either way.
      if (!isDefaultDeny && !(await deniesByDefault(frame, POLICY_R))) throw withoutDefaultDeny();
      // The first of these lets the tester make a call that the second does not mention.
      await playRoles(frame, POLICY_N, UNDER_N, 'after Finalize');
      judgeOutcomes(check, rotate.replaces, await playRoles(frame, POLICY_R, UNDER_R, 'after Finalize'));
    });
  },
);
