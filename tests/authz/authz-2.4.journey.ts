import { RpcError } from '../../harness/clients/grpc/errors.js';
import { endingText } from '../../harness/clients/grpc/rotation.js';
import { requireAccepted } from '../../harness/journey/acceptance.js';
import { journey } from '../../harness/journey/journey.js';
import { labelsOf } from '../common/policy-frame.js';
import { AuthzFrame } from './frame.js';
import { POLICY_N, POLICY_R } from './policies.js';
import { authz } from './requirements.js';

const { reuseRejected, forceOverwrite } = authz.version;

export default journey(
  'Authz-2.4',
  { title: 'force_overwrite', needs: ['authz'], allow: ['policies'], requirements: [reuseRejected, forceOverwrite] },
  async (context) => {
    const { check } = context;
    const frame = await AuthzFrame.open(context);
    const old = frame.policyOf(POLICY_R);
    const next = frame.policyOf(POLICY_N, labelsOf(old));
    await frame.establish(old);

    if (await frame.judgeReuse(reuseRejected, next))
      await frame.expectDecides(check(reuseRejected), old, 'the old policy');
    const ending = await frame.finalize(await requireAccepted(check(forceOverwrite), frame.stage(next, true)));
    if (ending instanceof RpcError) check(forceOverwrite).holds(false, 'no error after Finalize', endingText(ending));
    else await frame.expectDecides(check(forceOverwrite), next, 'the forced policy');
  },
);
