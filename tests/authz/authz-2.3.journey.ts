import { expectRejection, journey } from '../../harness/kit/journey.js';
import type { Rules } from '../../harness/kit/policies.js';
import { labelled } from '../common/policy-frame.js';
import { authz } from './requirements.js';
import { AuthzFrame } from './tools/frame.js';
import { InForce } from './tools/in-force.js';
import { POLICY_R, policyText, ruleFor } from './tools/policies.js';
import { Telltales } from './tools/telltales.js';

const { noAllowRules } = authz.validate;

export default journey(
  'Authz-2.3',
  { title: 'Invalid policy', needs: ['authz'], allow: ['policies'], requirements: [noAllowRules] },
  async (context) => {
    const { check } = context;
    const frame = await AuthzFrame.open(context);
    const telltales = await Telltales.open(frame);
    const inForce = new InForce(frame, telltales);

    // 1. Finalize a policy.
    const old = telltales.policyOf(POLICY_R);
    await inForce.establish(old);

    for (const [subject, deny] of [
      ['deny rules alone', [ruleFor('deny-all', '/*')]],
      ['a name alone', undefined],
    ] satisfies [string, Rules['deny']][]) {
      // 2. Upload one without allow rules: it is rejected.
      // No keep-alive rule is possible here, so an accepted upload is cancelled at once.
      const invalid = labelled(policyText('no allow rules', { deny }));
      if (!expectRejection(check(noAllowRules, subject), await frame.offer(invalid))) return;

      // 3. The first policy still decides.
      if (!(await inForce.expect(noAllowRules, old, `after ${subject}`, 'the previous policy'))) return;
    }
  },
);
