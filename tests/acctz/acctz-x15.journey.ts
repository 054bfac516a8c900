import { DAY, formatInstant } from '../../harness/kit/basics.js';
import { orRefusal } from '../../harness/kit/grpc.js';
import { NotApplicable, NotTried, restingOn, type Checker } from '../../harness/kit/journey.js';
import type { RecordResponse } from '../../proto/gen/gnsi/acctz_pb.js';
import { acctz } from './requirements.js';
import { whyNoRecords } from './rules/absence.js';
import type { Activity } from './tools/activity.js';
import { subscribeRpcs, type SubscribeRpc } from './tools/collector.js';
import {
  judgeAfterTimestamp,
  judgeNoGap,
  judgeReplayFromZero,
  judgeResumption,
  NO_HISTORY,
  ownRecords,
  replay,
} from './tools/delivery.js';
import { observe } from './tools/observe.js';
import { stampOf } from './tools/records.js';
import { rpcUser, rpcVisit } from './tools/rpc-visits.js';
import { requireSampleCall } from './tools/sample-calls.js';
import { accountingJourney } from './tools/service.js';
import { actionRecords } from './tools/trail.js';

const { subscribe, history } = acctz;

/** In nanoseconds from the stamp of the middle record of three. */
const EDGES = { 'one nanosecond before': -1n, exactly: 0n, 'one nanosecond after': 1n };

export default accountingJourney(
  'ACCTZ-X15',
  {
    title: 'The requested time, at its edges',
    needs: ['acctz'],
    requirements: [
      subscribe.afterTimestamp,
      subscribe.resumeComplete,
      subscribe.zeroReplaysAll,
      subscribe.future,
      history.zeroNotTruncated,
      history.completeNotTruncated,
    ],
  },
  async (context) => {
    const { dut, check } = context;
    if (!dut.profile.accounting.history) throw new NotApplicable(NO_HISTORY);
    const call = await requireSampleCall(dut);
    const user = await rpcUser(context);
    const makeCall = (activity: Activity): Promise<void> => activity.visit(() => rpcVisit(dut, user, call));
    const { activity, collected, trails } = await observe(dut, async (activity) => {
      for (let made = 0; made < 3; made += 1) {
        if (made > 0) await activity.awaitNextStamp();
        await makeCall(activity);
      }
    });
    const known = ownRecords(activity, collected);
    const [first, middle, last] = trails.map((trail) => actionRecords(trail)[0]);
    if (!first || !middle || !last) throw whyNoRecords(trails, dut);
    if (stampOf(first) >= stampOf(middle) || stampOf(middle) + 1n >= stampOf(last))
      throw new NotTried('the calls did not leave three successive records');

    let resumes = true;
    for (const rpc of subscribeRpcs(dut)) {
      // A device may lack one of the two, or keep it closed to the suite.
      const fromZero = await orRefusal(replay(activity, 0n, known, [rpc]));
      if (fromZero instanceof Error || (fromZero.ending && !fromZero.first)) continue;
      await judgeReplayFromZero(activity, fromZero, known, check);
      resumes &&= await judgeEdges(activity, rpc, { known, first, middle }, check);
    }
    if (!resumes) return check(subscribe.future).skip(restingOn(subscribe.resumeComplete, 'a replay falls short'));

    const future = activity.subscribe(stampOf(last) + DAY);
    await observe(dut, makeCall);
    await orRefusal(future.until(() => future.tooEarly !== undefined, dut.deadlines.quiet * 10));
    const { tooEarly } = future;
    if (tooEarly && stampOf(tooEarly) <= stampOf(last)) {
      judgeAfterTimestamp(future, 'a subscription from tomorrow', check);
      return check(subscribe.future).skip(restingOn(subscribe.afterTimestamp, 'old records are replayed'));
    }
    const actual = tooEarly ? `a record stamped ${formatInstant(stampOf(tooEarly))}` : 'no record';
    check(subscribe.future, 'a subscription from tomorrow').equal(actual, 'no record');
  },
);

/** Resolves to whether no record was withheld. It stops at the first that is, since each costs a whole deadline. */
async function judgeEdges(
  activity: Activity,
  rpc: SubscribeRpc,
  { known, first, middle }: { known: RecordResponse[]; first: RecordResponse; middle: RecordResponse },
  check: Checker,
): Promise<boolean> {
  for (const [edge, offset] of Object.entries(EDGES)) {
    const resumed = await replay(activity, stampOf(middle) + offset, known, [rpc]);
    const subject = `a replay on ${resumed.rpc} from ${edge} a record's stamp`;
    judgeAfterTimestamp(resumed, subject, check);
    await judgeNoGap(activity, resumed, first, check(history.completeNotTruncated, subject));
    if (!(await judgeResumption(activity, resumed, known, check, subject))) return false;
  }
  return true;
}
