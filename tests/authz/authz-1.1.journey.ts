import { requireAccepted } from '../../harness/journey/acceptance.js';
import { journey } from '../../harness/journey/journey.js';
import { AuthzFrame, PROBE } from './frame.js';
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
    const { check, options } = context;
    const frame = await AuthzFrame.open(context);
    const calls = options.allow.includes('policies') && (await RealCalls.prepare(frame, EMPTY_SOURCE_CELLS));
    const policy = frame.policyOf(EMPTY_SOURCE_POLICY);

    const rotation = await requireAccepted(check(rotate.commit), frame.stage(policy));
    if (await frame.expectDecides(check(rotate.probeSeesUpload).on(PROBE), policy, 'the upload')) {
      await frame.judgeProbes(evaluation.emptyParts, EMPTY_SOURCE_CELLS, 'before Finalize');
    }
    await frame.judgeFinalize(rotate.commit, rotation, policy);
    await frame.judgeProbes(evaluation.emptyParts, EMPTY_SOURCE_CELLS, 'after Finalize');
    if (calls) await calls.judge(enforce.realCalls, EMPTY_SOURCE_CELLS);
  },
);
