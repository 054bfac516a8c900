import { answerText, orRefusal, RpcError } from '../../harness/clients/grpc/errors.js';
import { journey } from '../../harness/journey/journey.js';
import { NotTried } from '../../harness/support/errors.js';
import { inSeconds } from '../../harness/support/waiting.js';
import { HeldSubscription } from '../common/held-subscription.js';
import { PathzFrame } from './frame.js';
import { requireGnmi } from './own-reads.js';
import { requireWorkingCommit } from './real-calls.js';
import { pathz } from './requirements.js';

const { subscriptionsDropped } = pathz.rotate;

export default journey(
  'Pathz-X5',
  { title: 'Subscriptions', needs: ['pathz'], allow: ['policies'], requirements: [subscriptionsDropped] },
  async (context) => {
    const { dut, check } = context;
    const frame = await PathzFrame.open(context);
    async function subscribe(): Promise<HeldSubscription> {
      const open = (): Promise<HeldSubscription | RpcError> => orRefusal(HeldSubscription.open(dut, dut.dial('gnmi')));
      // The policy that lets the suite in may take a moment to be enforced.
      const answer = await dut.eventually(open, (result) => !(result instanceof RpcError && result.isAboutAccess));
      if (answer instanceof HeldSubscription) return answer;
      throw new NotTried(`a gNMI Subscribe fails even under a policy that permits it (${answerText(answer)})`);
    }

    await requireGnmi(dut);
    await requireWorkingCommit(frame);
    await frame.establish(frame.policyOf({ rules: [] }));
    const subscription = await subscribe();
    // The control: without a rotation it stays open.
    const early = await subscription.ending(dut.deadlines.quiet * 10);
    if (early) throw new NotTried(`a subscription has ${early} without any rotation`);

    await frame.establish(frame.policyOf({ rules: [] }));
    const ending = await subscription.ending(dut.deadlines.settle);
    // The new policy permits it, so the end was no denial.
    if (ending) await subscribe();
    check(subscriptionsDropped).holds(
      ending !== undefined,
      'the stream is ended',
      ending ?? `still open after ${inSeconds(dut.deadlines.settle)}`,
    );
  },
);
