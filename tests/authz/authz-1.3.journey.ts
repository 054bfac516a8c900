import { requireAccepted } from '../../harness/journey/acceptance.js';
import { journey } from '../../harness/journey/journey.js';
import { CALLS } from '../../harness/dut/harmless-calls.js';
import { AuthzFrame } from './frame.js';
import { denied, permitted, POLICY_N, POLICY_R, type Cell, type Rules } from './policies.js';
import { RealCalls } from './real-calls.js';
import { authz } from './requirements.js';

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
    requirements: [rotate.commit, rotate.replaces, evaluation.unmatchedDenied, probe.answer, enforce.realCalls],
  },
  async (context) => {
    const { check } = context;
    const frame = await AuthzFrame.open(context);
    const calls = await RealCalls.prepare(frame, UNDER_R);
    async function finalize(rules: Rules, cells: readonly Cell[]): Promise<void> {
      const policy = frame.policyOf(rules);
      await frame.judgeFinalize(
        rotate.commit,
        await requireAccepted(check(rotate.commit), frame.stage(policy)),
        policy,
      );
      await frame.judgeAnswers(cells, policy);
      await calls.judge(enforce.realCalls, cells);
    }

    await finalize(POLICY_R, UNDER_R);
    const isDefaultDeny = await frame.judgeProbes(evaluation.unmatchedDenied, [denied('deny-all', gribiGet)]);
    await finalize(POLICY_N, UNDER_N);
    if (isDefaultDeny) await frame.judgeProbes(rotate.replaces, UNDER_N);
    else check(rotate.replaces).skip('calls that match no rule are permitted anyway');
  },
);
