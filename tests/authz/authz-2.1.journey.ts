import { journey } from '../../harness/journey/journey.js';
import { AuthzFrame, PROBE } from './frame.js';
import { EMPTY_SOURCE_CELLS, EMPTY_SOURCE_POLICY, POLICY_R } from './policies.js';
import { RealCalls } from './real-calls.js';
import { authz } from './requirements.js';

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
    const calls = await RealCalls.prepare(frame, EMPTY_SOURCE_CELLS);
    const first = frame.policyOf(EMPTY_SOURCE_POLICY);

    const rotation = await frame.stage(first);
    const isSeen = await frame.expectDecides(check(probeSeesUpload).on(PROBE), first, 'the upload');
    await calls.judge(enforcedBeforeFinalize, EMPTY_SOURCE_CELLS);
    if ((await frame.judgeIntruder(concurrentUnavailable, frame.policyOf(POLICY_R))) && isSeen) {
      await frame.expectDecides(check(concurrentUnavailable), first, 'the first upload');
    }
    await rotation.abandon();
  },
);
