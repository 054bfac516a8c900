import { requireAccepted, skipping } from '../../harness/journey/acceptance.js';
import { journey } from '../../harness/journey/journey.js';
import { judgeDecisions, judgeProbes } from './decisions.js';
import { AuthzFrame } from './frame.js';
import { EMPTY_SOURCE_CELLS, EMPTY_SOURCE_POLICY } from './policies.js';
import { RealCalls } from './real-calls.js';
import { authz } from './requirements.js';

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

    const policy = frame.policyOf(EMPTY_SOURCE_POLICY);
    const rotation = await requireAccepted(check(rotate.commit), frame.stage(policy));
    if ((await frame.expectProbeFollows(policy)) && frame.hasProbe)
      await judgeProbes(frame, evaluation.emptyParts, EMPTY_SOURCE_CELLS, 'before Finalize');

    await skipping(check, [rotate.commit, evaluation.emptyParts, enforce.realCalls], async () => {
      await frame.judgeFinalize(rotate.commit, rotation, policy);
      await judgeDecisions(frame, evaluation.emptyParts, EMPTY_SOURCE_POLICY, EMPTY_SOURCE_CELLS, 'after Finalize');
      await calls?.judgeFinalized(EMPTY_SOURCE_POLICY, EMPTY_SOURCE_CELLS);
    });
  },
);
