import { journey, orSkip } from '../../harness/kit/journey.js';
import { canonicalPolicy } from '../../harness/kit/policies.js';
import { authz } from './requirements.js';
import { AuthzFrame } from './tools/frame.js';
import { InForce } from './tools/in-force.js';
import { POLICY_N, POLICY_R } from './tools/policies.js';
import { Telltales } from './tools/telltales.js';

const { rotate, get } = authz;

export default journey(
  'Authz-X2',
  {
    title: 'Cancel and broken stream',
    needs: ['authz'],
    allow: ['policies'],
    requirements: [rotate.rollbackOnBreak, get.duringRotation],
  },
  async (context) => {
    const { check } = context;
    const frame = await AuthzFrame.open(context);
    const telltales = await Telltales.open(frame);
    const inForce = new InForce(frame, telltales);
    for (const ending of ['cancel', 'disconnect'] as const) {
      const [old, next] = [telltales.policyOf(POLICY_R), telltales.policyOf(POLICY_N)];
      await inForce.establish(old);
      const rotation = await frame.stageAsSetUp(next);
      await orSkip(frame.comesToDecide(next));
      await frame.expectVersion(check(get.duringRotation), next, canonicalPolicy);
      await telltales.follow(next);
      await rotation.abandon(ending);

      if (await inForce.expect(rotate.rollbackOnBreak, old, `after a ${ending}`, 'the previous policy'))
        await frame.expectVersion(check(rotate.rollbackOnBreak, `the version after a ${ending}`), old);
    }
  },
);
