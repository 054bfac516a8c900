import { journey, requireAccepted, skipping, Unmet } from '../../harness/kit/journey.js';
import { authz } from './requirements.js';
import { judgeDecisions } from './tools/decisions.js';
import { AuthzFrame } from './tools/frame.js';
import { describeCell, EMPTY_SOURCE_CELLS, EMPTY_SOURCE_POLICY, PLAIN_OVERLAP } from './tools/policies.js';
import { RealCalls } from './tools/real-calls.js';

const { rotate, eval: evaluation, enforce } = authz;

export default journey(
  'Authz-1.1',
  {
    title: 'Empty source',
    needs: ['authz'],
    requirements: [rotate.probeSeesUpload, rotate.commit, evaluation.emptyParts, enforce.realCalls],
  },
  async (context) => {
    const { check } = context;
    const frame = await AuthzFrame.open(context);
    const calls = frame.missingConsent ? undefined : await RealCalls.prepare(frame, EMPTY_SOURCE_CELLS);

    async function judgeEmptySource(when: string): Promise<void> {
      const mismatch = { subject: `Probe of ${describeCell(PLAIN_OVERLAP)}`, expected: 'DENY', actual: 'PERMIT' };
      if (frame.hasProbe && (await frame.permits(PLAIN_OVERLAP)))
        check(evaluation.emptyParts).skip(new Unmet(evaluation.denyFirst, mismatch));
      else await judgeDecisions(frame, evaluation.emptyParts, EMPTY_SOURCE_POLICY, EMPTY_SOURCE_CELLS, when);
    }

    // 1. Upload a policy whose rules name no principal. Probe follows it before Finalize.
    const policy = frame.policyOf(EMPTY_SOURCE_POLICY);
    const rotation = await requireAccepted(check(rotate.commit), frame.stageValid(policy));
    if ((await frame.expectProbeFollows(policy)) && frame.hasProbe) await judgeEmptySource('before Finalize');

    // 2. Finalize. Probe and real calls follow it.
    await skipping(check, [rotate.commit, evaluation.emptyParts, enforce.realCalls], async () => {
      await frame.judgeFinalize(rotate.commit, rotation, policy);
      await judgeEmptySource('after Finalize');
      await calls?.judgeFinalized(EMPTY_SOURCE_POLICY, EMPTY_SOURCE_CELLS);
    });
  },
);
