import { answerText, RpcError } from '../../harness/clients/grpc/errors.js';
import type { StoredPolicy } from '../../harness/dut/policies.js';
import { journey } from '../../harness/journey/journey.js';
import { performStep } from '../../harness/safety/steps.js';
import { NotTried } from '../../harness/support/errors.js';
import { ACTIVE, PathzFrame } from './frame.js';
import { basePolicy } from './policies.js';
import { pathz } from './requirements.js';

const { get, removal } = pathz;

export default journey(
  'Pathz-4',
  { title: 'Removal by CLI', needs: ['pathz'], allow: ['policies'], requirements: [get.roundTrip, removal.cli] },
  async (context) => {
    const { dut, check } = context;
    const frame = await PathzFrame.open(context);
    const policy = frame.policyOf(basePolicy('reader', 'admin-1', 'port1'));
    await frame.establish(policy);
    await frame.expectReturned(check(get.roundTrip), policy);

    const steps = dut.profile.pathz.removal;
    if (!steps) throw new NotTried('the profile gives no command that removes the policy (profile.pathz.removal)');
    for (const step of steps) await performStep(dut, step);
    const isRemoved = (answer: StoredPolicy | RpcError): boolean => answer instanceof RpcError || answer.content === '';
    const answer = await dut.eventually(() => frame.get(ACTIVE), isRemoved);
    check(removal.cli).observe(
      answer instanceof RpcError
        ? `Get is ${answerText(answer)}`
        : `Get returns ${isRemoved(answer) ? 'no policy' : 'a policy still'}`,
    );
  },
);
