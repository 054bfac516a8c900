import type { Instant } from '../../harness/kit/basics.js';
import { statusOfCall } from '../../harness/kit/grpc.js';
import { NotApplicable, NotTried } from '../../harness/kit/journey.js';
import type { RecordResponse } from '../../proto/gen/gnsi/acctz_pb.js';
import { acctz } from './requirements.js';
import type { Activity } from './tools/activity.js';
import { Collector } from './tools/collector.js';
import { judgeGapFlag, judgeNoGap, missingFrom, NO_HISTORY, ownRecords, replay } from './tools/delivery.js';
import { observe } from './tools/observe.js';
import { stampOf } from './tools/records.js';
import { rpcUser, rpcVisit } from './tools/rpc-visits.js';
import { requireSampleCall } from './tools/sample-calls.js';
import { accountingJourney } from './tools/service.js';
import { StuckCollector } from './tools/stuck-collector.js';

const { truncatedAfterOverflow, truncatedAfterLoss, zeroNotTruncated, completeNotTruncated } = acctz.history;

const FIRST_BATCH = 64;
const CALLS_AT_ONCE = 8;

export default accountingJourney(
  'ACCTZ-X8',
  {
    title: 'History overflow',
    needs: ['acctz'],
    allow: ['history'],
    requirements: [
      truncatedAfterOverflow,
      truncatedAfterLoss,
      zeroNotTruncated,
      completeNotTruncated,
      acctz.subscribe.stuck,
    ],
  },
  async (context) => {
    const { dut, check } = context;
    const { history, maxEvents } = dut.profile.accounting;
    if (!history) throw new NotApplicable(NO_HISTORY);
    context.changes.admit('history');
    const call = await requireSampleCall(dut);
    const admin = await rpcUser(context);

    async function twoRecords(): Promise<{ activity: Activity; earlier: RecordResponse; later: RecordResponse }> {
      const { activity, collected } = await observe(dut, async (activity) => {
        await activity.visit(() => rpcVisit(dut, admin, call));
        await activity.awaitNextStamp();
        await activity.visit(() => rpcVisit(dut, admin, call));
      });
      const known = ownRecords(activity, collected);
      const [earlier, later] = [known[0], known.at(-1)];
      if (!earlier || !later || stampOf(later) <= stampOf(earlier))
        throw new NotTried('the calls did not leave two successive records');
      return { activity, earlier, later };
    }

    const stuck = await StuckCollector.open(dut);
    const { activity, earlier, later } = await twoRecords();

    for (
      let events = 0, batch = FIRST_BATCH;
      events < maxEvents;
      events += batch, batch = Math.min(events, maxEvents - events)
    ) {
      for (let made = 0; made < batch; made += CALLS_AT_ONCE) {
        await Promise.all(
          Array.from({ length: CALLS_AT_ONCE }, () => statusOfCall(dut, dut.connection(call.service), call)),
        );
      }
      const fromZero = await replayPast(activity, stampOf(later));
      if (missingFrom(fromZero, [earlier, later]).length < 2 || !fromZero.first) continue;

      judgeGapFlag(check(zeroNotTruncated), fromZero, false);
      judgeGapFlag(check(truncatedAfterOverflow), await replay(activity, stampOf(earlier), []), true);
      await stuck.judgeLossOf(later, check);
      const fresh = await twoRecords();
      const resumed = await replay(fresh.activity, stampOf(fresh.earlier), [fresh.later]);
      return judgeNoGap(fresh.activity, resumed, fresh.earlier, check(completeNotTruncated, 'after the overflow'));
    }
    throw new NotTried(`the history still held the records after ${maxEvents} events (profile.accounting.maxEvents)`);
  },
);

/** Reads from zero until the stream has got beyond this stamp. */
async function replayPast(activity: Activity, stamp: Instant): Promise<Collector> {
  const { dut, start } = activity;
  const isPast = (record: RecordResponse): boolean => stampOf(record) > stamp;
  const collector = new Collector(dut, 0n, { start, concerns: (record) => activity.owns(record) || isPast(record) });
  await collector.until(() => collector.records.some(isPast), dut.deadlines.records);
  collector.close();
  return collector;
}
