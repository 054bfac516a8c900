import { expectRejection } from '../../harness/journey/acceptance.js';
import { journey } from '../../harness/journey/journey.js';
import { labelled } from '../common/policy-frame.js';
import { AuthzFrame } from './frame.js';
import { POLICY_R, policyText, ruleFor } from './policies.js';
import { authz } from './requirements.js';

const { noAllowRules } = authz.validate;

export default journey(
  'Authz-2.3',
  { title: 'Invalid policy', needs: ['authz'], allow: ['policies'], requirements: [noAllowRules] },
  async (context) => {
    const { check } = context;
    const frame = await AuthzFrame.open(context);
    const old = frame.policyOf(POLICY_R);
    await frame.establish(old);

    // No keep-alive rule is possible here, so an accepted upload is cancelled at once.
    const invalid = labelled(policyText('no allow rules', { deny: [ruleFor('deny-all', '/*')] }));
    if (expectRejection(check(noAllowRules), await frame.offer(invalid)))
      await frame.expectDecides(check(noAllowRules), old, 'the previous policy');
  },
);
