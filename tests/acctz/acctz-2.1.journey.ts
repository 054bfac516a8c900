import { CALLS } from '../../harness/dut/harmless-calls.js';
import { journey } from '../../harness/journey/journey.js';
import { NotTried } from '../../harness/support/errors.js';
import {
  judgeAfterTimestamp,
  judgeGapFlag,
  judgeResumption,
  missingFrom,
  NO_HISTORY,
  ownRecords,
  replay,
} from './delivery.js';
import { judgeRecords } from './observe.js';
import { stampOf } from './records.js';
import { acctz } from './requirements.js';
import { accountedCalls, newRpcAdmin, rpcVisit } from './rpc-visits.js';
import { GRPC_RULES } from './rules/grpc.js';
import { requirementsOf } from './rules/rule.js';

const { subscribe, history } = acctz;

export default journey(
  'ACCTZ-2.1',
  {
    title: 'Record Subscribe Partial',
    needs: ['acctz'],
    requirements: [
      subscribe.afterTimestamp,
      subscribe.resumeComplete,
      history.completeNotTruncated,
      ...requirementsOf(GRPC_RULES),
    ],
  },
  async (context) => {
    const { dut, check } = context;
    const [first = CALLS.gnmiCapabilities, ...others] = await accountedCalls(context);
    const admin = await newRpcAdmin(context);
    const { activity, collected } = await judgeRecords(context, GRPC_RULES, async (activity) => {
      await activity.visit(() => rpcVisit(dut, admin, first));
      await activity.awaitNextStamp();
      for (const call of others.length > 0 ? others : [first]) await activity.visit(() => rpcVisit(dut, admin, call));
    });

    if (!dut.profile.accounting.history) throw new NotTried(NO_HISTORY);
    const known = ownRecords(activity, collected);
    const [oldest] = ownRecords(activity, await replay(activity, 0n, known));
    if (!oldest) throw new NotTried('the device retains no record of this journey');

    const resumed = await replay(activity, stampOf(oldest), known);
    judgeAfterTimestamp(resumed, "a replay from the first call's stamp", check);
    await judgeResumption(activity, resumed, known, check);

    const isStillRetained = async (): Promise<boolean> =>
      missingFrom(await replay(activity, 0n, [oldest]), [oldest]).length === 0;
    if (resumed.first?.historyIstruncated && !(await isStillRetained()))
      check(history.completeNotTruncated).skip('the record was discarded meanwhile');
    else judgeGapFlag(check(history.completeNotTruncated), resumed, false);
  },
);
