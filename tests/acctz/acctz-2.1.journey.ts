import { restingOn } from '../../harness/journey/unmet.js';
import {
  judgeAfterTimestamp,
  judgeGapFlag,
  judgeResumption,
  missingFrom,
  NOTHING_RETAINED,
  ownRecords,
  replay,
  skipReplays,
} from './delivery.js';
import { CLOCK_TOLERANCE } from './kinship.js';
import { judgeRecords } from './observe.js';
import { stampOf } from './records.js';
import { acctz } from './requirements.js';
import { rpcUser, rpcVisit } from './rpc-visits.js';
import { GRPC_RULES } from './rules/grpc.js';
import { requirementsOf } from './rules/rule.js';
import { accountedCalls } from './sample-calls.js';
import { accountingJourney } from './service.js';

const { subscribe, history } = acctz;

const REPLAY_ROWS = [subscribe.afterTimestamp, subscribe.resumeComplete, history.completeNotTruncated];

export default accountingJourney(
  'ACCTZ-2.1',
  {
    title: 'Record Subscribe Partial',
    needs: ['acctz'],
    requirements: [...REPLAY_ROWS, ...requirementsOf(GRPC_RULES)],
  },
  async (context) => {
    const { dut, check } = context;
    const [first, ...others] = await accountedCalls(context);
    const admin = await rpcUser(context);
    const { activity, collected } = await judgeRecords(context, GRPC_RULES, async (activity) => {
      await activity.visit(() => rpcVisit(dut, admin, first));
      await activity.awaitNextStamp();
      for (const call of others.length > 0 ? others : [first]) await activity.visit(() => rpcVisit(dut, admin, call));
    });

    if (!dut.profile.accounting.history) return skipReplays(check, ...REPLAY_ROWS);
    const known = ownRecords(activity, collected);
    const [oldest] = ownRecords(activity, await replay(activity, 0n, known));
    if (!oldest) {
      for (const row of REPLAY_ROWS) check(row).skip(NOTHING_RETAINED);
      return;
    }

    const resumed = await replay(activity, stampOf(oldest), known);
    judgeAfterTimestamp(resumed, "a replay from the first call's stamp", check);
    await judgeResumption(activity, resumed, known, check);

    const isStillRetained = async (): Promise<boolean> =>
      missingFrom(await replay(activity, 0n, [oldest]), [oldest]).length === 0;
    // Such a stamp may be before the boot, where the flag is due.
    if (resumed.first?.historyIstruncated && stampOf(oldest) < activity.start - CLOCK_TOLERANCE)
      check(history.completeNotTruncated).skip(restingOn(acctz.record.timestamp, 'a record is stamped too early'));
    else if (resumed.first?.historyIstruncated && !(await isStillRetained()))
      check(history.completeNotTruncated).skip('the record was discarded meanwhile');
    else judgeGapFlag(check(history.completeNotTruncated), resumed, false);
  },
);
