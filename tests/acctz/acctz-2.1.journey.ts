import { acctz } from './requirements.js';
import { applyAsTables, requirementsOf } from './rules/rule.js';
import { RPC_RULES } from './rules/sets.js';
import {
  judgeAfterTimestamp,
  judgeNoGap,
  judgeResumption,
  NOTHING_RETAINED,
  ownRecords,
  replay,
  skipReplays,
} from './tools/delivery.js';
import { observe } from './tools/observe.js';
import { planCalls } from './tools/plan-calls.js';
import { stampOf } from './tools/records.js';
import { accountingJourney } from './tools/service.js';

const { subscribe, history } = acctz;

const REPLAY_ROWS = [subscribe.afterTimestamp, subscribe.resumeComplete, history.completeNotTruncated];

export default accountingJourney(
  'ACCTZ-2.1',
  {
    title: 'Record Subscribe Partial',
    needs: ['acctz'],
    requirements: [...REPLAY_ROWS, ...requirementsOf(RPC_RULES)],
  },
  async (context) => {
    const { dut, check } = context;

    // 1. Make the calls of ACCTZ-1.1, and check their records.
    const { activity, collected, trails } = await observe(dut, await planCalls(context, { leadsAlone: true }));
    applyAsTables(RPC_RULES, 'the calls of ACCTZ-1.1', trails, context);

    // 2. Subscribe from time zero, and note the stamp of the first call.
    if (!dut.profile.accounting.history) return skipReplays(check, ...REPLAY_ROWS);
    const known = ownRecords(activity, collected);
    const [oldest] = ownRecords(activity, await replay(activity, 0n, known));
    if (!oldest) {
      for (const row of REPLAY_ROWS) check(row).skip(NOTHING_RETAINED);
      return;
    }

    // 3. Subscribe from that stamp: only the later records come, and all of them.
    const resumed = await replay(activity, stampOf(oldest), known);
    judgeAfterTimestamp(resumed, "a replay from the first call's stamp", check);
    await judgeResumption(activity, resumed, known, check);

    // 4. Nothing was lost, so the history is not flagged as truncated.
    await judgeNoGap(activity, resumed, oldest, check(history.completeNotTruncated));
  },
);
