import { journey } from '../../harness/journey/journey.js';
import { NotTried } from '../../harness/support/errors.js';
import { inSeconds } from '../../harness/support/waiting.js';
import { HeldSubscription } from '../common/held-subscription.js';
import { PathzFrame } from './frame.js';
import { pathz } from './requirements.js';

const { subscriptionsDropped } = pathz.rotate;

export default journey(
  'Pathz-X5',
  { title: 'Subscriptions', needs: ['pathz'], allow: ['policies'], requirements: [subscriptionsDropped] },
  async (context) => {
    const { dut, check } = context;
    const frame = await PathzFrame.open(context);
    await frame.establish(frame.policyOf({ rules: [] }));
    const subscription = await HeldSubscription.open(dut, dut.dial('gnmi'));
    // The control: without a rotation it stays open.
    const early = await subscription.ending(dut.deadlines.quiet * 10);
    if (early) throw new NotTried(`a subscription has ${early} without any rotation`);

    await frame.establish(frame.policyOf({ rules: [] }));
    const ending = await subscription.ending(dut.deadlines.settle);
    check(subscriptionsDropped).holds(
      ending !== undefined,
      'the stream is ended',
      ending ?? `still open after ${inSeconds(dut.deadlines.settle)}`,
    );
    // The new policy permits it, so the end was no denial.
    await HeldSubscription.open(dut, dut.dial('gnmi'));
  },
);
