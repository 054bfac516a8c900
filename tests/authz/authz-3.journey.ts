import { orSkip, requireAccepted } from '../../harness/journey/acceptance.js';
import { journey } from '../../harness/journey/journey.js';
import { AuthzFrame } from './frame.js';
import { POLICY_R } from './policies.js';
import { authz } from './requirements.js';

const { rotate, get } = authz;

export default journey(
  'Authz-3',
  { title: 'Get', needs: ['authz'], allow: ['policies'], requirements: [rotate.commit, get.roundTrip] },
  async (context) => {
    const { dut, check, options } = context;
    const frame = await AuthzFrame.open(context);
    const policy = frame.policyOf(POLICY_R);
    await frame.judgeFinalize(rotate.commit, await requireAccepted(check(rotate.commit), frame.stage(policy)), policy);
    if (!(await frame.expectReturned(check(get.roundTrip, 'at once'), policy))) return;

    // The plan waits 30 s for the policy to go missing. Only --slow does, for as long as a change may take to show.
    if (options.slow)
      await dut.eventually(
        () => orSkip(frame.decides(policy)),
        (decides) => decides !== true,
      );
    dut.connection('gnsi').close();
    await frame.expectReturned(check(get.roundTrip, 'later, on a new connection'), policy);
  },
);
