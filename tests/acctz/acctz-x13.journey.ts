import { CALLS, RpcError, Throttled } from '../../harness/kit/grpc.js';
import { acctz } from './requirements.js';
import { Activity } from './tools/activity.js';
import { subscribeRpcs, type Collector } from './tools/collector.js';
import { compareDeliveries, type Delivery } from './tools/deliveries.js';
import { oneByOne, rpcUser, rpcVisits } from './tools/rpc-visits.js';
import { isAccounted, requireSampleCall } from './tools/sample-calls.js';
import { accountingJourney } from './tools/service.js';

const { subscribe, history } = acctz;

export default accountingJourney(
  'ACCTZ-X13',
  {
    title: 'Several collectors',
    needs: ['acctz'],
    requirements: [subscribe.live, subscribe.once, subscribe.inOrder, history.shared],
  },
  async (context) => {
    const { dut } = context;
    const call = await requireSampleCall(dut);
    const user = await rpcUser(context);
    const calls = [call, ...(isAccounted(dut, CALLS.gnmiGet) ? [CALLS.gnmiGet] : []), call, call];
    const activity = await Activity.begin(dut);
    const [current, other] = [subscribeRpcs(dut), subscribeRpcs(dut).toReversed()];
    const deliveries: Delivery[] = [];
    const open = (): Delivery[] => deliveries.filter(({ hasLeft }) => !hasLeft);

    function join(name: string, rpcs = current): Delivery {
      const delivery = { name, collector: activity.subscribe(activity.start, rpcs), due: [], hasLeft: false };
      deliveries.push(delivery);
      return delivery;
    }
    /** A collector is due the records of a round once it has shown, by delivering something, that it is connected. */
    async function round(): Promise<void> {
      const connected = open().filter(({ collector }) => collector.first);
      const before = activity.visits.length;
      await activity.visit(() => rpcVisits(dut, user, oneByOne(calls)));
      for (const { due } of connected) due.push(...activity.visits.slice(before));
      await Promise.all(open().map(({ collector }) => unlessRefused(activity.awaitRecords(collector))));
    }

    join('the first collector');
    const leaver = join('the collector that leaves');
    join('the third collector', other);
    await round();
    await round();
    leaver.hasLeft = true;
    leaver.collector.close();
    if (dut.profile.accounting.history) await replayed(activity, join('the collector that joins late').collector);
    await round();
    compareDeliveries(activity, deliveries, context.check);
  },
);

function replayed(activity: Activity, collector: Collector): Promise<void> {
  return unlessRefused(activity.awaitRecords(collector, activity.dut.deadlines.replay));
}

/** The collector keeps the refusal as its fate. */
async function unlessRefused(waiting: Promise<unknown>): Promise<void> {
  await waiting.catch((error: unknown) => {
    if (!(error instanceof RpcError) && !(error instanceof Throttled)) throw error;
  });
}
