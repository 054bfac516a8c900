import { journey } from '../../harness/journey/journey.js';
import { AuthzFrame } from './frame.js';
import { POLICY_N, POLICY_R } from './policies.js';
import { authz } from './requirements.js';

const { probeSeesUpload, rollbackOnHalfClose } = authz.rotate;

export default journey(
  'Authz-2.2',
  {
    title: 'Rollback on close',
    needs: ['authz'],
    allow: ['policies'],
    requirements: [probeSeesUpload, rollbackOnHalfClose],
  },
  async (context) => {
    const { check } = context;
    const frame = await AuthzFrame.open(context);
    const [old, next] = [frame.policyOf(POLICY_R), frame.policyOf(POLICY_N)];
    await frame.establish(old);

    const rotation = await frame.stageAsSetUp(next);
    await frame.expectProbeFollows(next);
    await rotation.abandon('half-close');
    await frame.expectDecides(check(rollbackOnHalfClose), old, 'the previous policy');
  },
);
