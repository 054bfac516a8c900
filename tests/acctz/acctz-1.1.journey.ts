import { acctz } from './requirements.js';
import * as record from './rules/record.js';
import { applyRules, requirementsOf } from './rules/rule.js';
import * as session from './rules/session.js';
import { RPC_RULES } from './rules/sets.js';
import { judgeReplayFromZero, ownRecords, replay, reportOrder, skipReplays } from './tools/delivery.js';
import { observe } from './tools/observe.js';
import { planCalls } from './tools/plan-calls.js';
import { accountingJourney, SERVICE_ROWS } from './tools/service.js';

const { subscribe, history } = acctz;

const RULES = [record.taskIds, session.channelId, ...RPC_RULES];

export default accountingJourney(
  'ACCTZ-1.1',
  {
    title: 'Record Subscribe Full',
    needs: ['acctz'],
    requirements: [
      ...SERVICE_ROWS,
      ...record.TIME_ROWS,
      subscribe.zeroReplaysAll,
      history.zeroNotTruncated,
      acctz.record.order,
      ...requirementsOf(RULES),
    ],
  },
  async (context) => {
    const { dut, check } = context;

    // 1. Call one RPC of each service, as a user who may and as one who may not.
    const { activity, collected, trails } = await observe(dut, await planCalls(context));

    // 2. Each call has a record whose fields and stamp say what was done.
    applyRules(RULES, trails, context);
    await record.judgeStamps(trails, context);
    const known = ownRecords(activity, collected);
    reportOrder(known, check);

    // 3. Subscribe from time zero: the history holds all of them.
    if (!dut.profile.accounting.history) return skipReplays(check, subscribe.zeroReplaysAll, history.zeroNotTruncated);
    await judgeReplayFromZero(activity, await replay(activity, 0n, known), known, check);
  },
);
