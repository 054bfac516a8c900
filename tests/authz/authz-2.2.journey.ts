import { journey } from '../../harness/journey/journey.js';
import { AuthzFrame } from './frame.js';
import { InForce } from './in-force.js';
import { POLICY_N, POLICY_R } from './policies.js';
import { authz } from './requirements.js';
import { Telltales } from './telltales.js';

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
    const telltales = await Telltales.open(frame);
    const inForce = new InForce(frame, telltales);
    const [old, next] = [telltales.policyOf(POLICY_R), telltales.policyOf(POLICY_N)];
    await inForce.establish(old);

    const rotation = await frame.stageAsSetUp(next);
    await frame.expectProbeFollows(next);
    await telltales.follow(next);
    await rotation.abandon('half-close');
    await inForce.expect(rollbackOnHalfClose, old, 'after a half-close', 'the previous policy');
  },
);
