import { orSkip } from '../../harness/journey/acceptance.js';
import { journey } from '../../harness/journey/journey.js';
import { AuthzFrame } from './frame.js';
import { POLICY_N, POLICY_R } from './policies.js';
import { canonicalPolicy } from '../../harness/safety/authz-policy.js';
import { authz } from './requirements.js';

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
    for (const ending of ['cancel', 'disconnect'] as const) {
      const [old, next] = [frame.policyOf(POLICY_R), frame.policyOf(POLICY_N)];
      await frame.establish(old);
      const rotation = await frame.stageAsSetUp(next);
      await orSkip(frame.comesToDecide(next));
      await frame.expectVersion(check(get.duringRotation), next, canonicalPolicy);
      await rotation.abandon(ending);

      const row = check(rotate.rollbackOnBreak, `after ${ending}`);
      if (await frame.expectDecides(row, old, 'the previous policy')) await frame.expectVersion(row, old);
    }
  },
);
