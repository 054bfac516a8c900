import { withoutFeature } from '../../harness/dut/features.js';
import {
  judgeGapFlag,
  missingFrom,
  NOTHING_RETAINED,
  ownRecords,
  replay,
  reportOrder,
  skipReplays,
} from './delivery.js';
import { observe } from './observe.js';
import { acctz } from './requirements.js';
import { rpcAccount, rpcUser, rpcVisit } from './rpc-visits.js';
import { AUTHORIZATION_RULES } from './rules/authorization.js';
import { GRPC_RULES, payloadRule, payloadTruncated } from './rules/grpc.js';
import * as record from './rules/record.js';
import { applyRules, requirementsOf } from './rules/rule.js';
import * as session from './rules/session.js';
import { SOCKET_RULES } from './rules/socket.js';
import * as user from './rules/user.js';
import { accountedCalls } from './sample-calls.js';
import { accountingJourney, SERVICE_ROWS } from './service.js';

const { subscribe, history } = acctz;

const RULES = [
  record.taskIds,
  ...SOCKET_RULES,
  session.channelId,
  session.tty,
  session.statusOnce,
  session.loginLogout,
  user.identity,
  user.role,
  user.authnSuccess,
  user.authnType,
  ...AUTHORIZATION_RULES,
  ...GRPC_RULES,
  payloadRule,
  payloadTruncated,
];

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
    const calls = await accountedCalls(context);
    const admin = await rpcUser(context);
    const restricted = await rpcAccount(context, 'restricted');
    const { secondHost } = dut.config;
    if (!secondHost)
      check(acctz.session.localAddress, 'the other address family').skip(withoutFeature(dut, 'dual-stack'));

    const { activity, collected, trails } = await observe(dut, async (activity) => {
      for (const host of secondHost ? [undefined, secondHost] : [undefined]) {
        for (const call of calls) {
          await activity.visit(() => rpcVisit(dut, admin, call, 'permitted', host));
          if (restricted) await activity.visit(() => rpcVisit(dut, restricted, call, 'denied', host));
        }
      }
    });
    applyRules(RULES, trails, context);
    await record.judgeStamps(trails, context);
    const known = ownRecords(activity, collected);
    reportOrder(known, check);

    if (!dut.profile.accounting.history) return skipReplays(check, subscribe.zeroReplaysAll, history.zeroNotTruncated);
    const fromZero = await replay(activity, 0n, known);
    judgeGapFlag(check(history.zeroNotTruncated), fromZero, false);
    // What a later subscription still returns was retained at the time of the first.
    const retained = ownRecords(activity, await replay(activity, activity.start, known));
    if (retained.length === 0) return check(subscribe.zeroReplaysAll).skip(NOTHING_RETAINED);
    check(subscribe.zeroReplaysAll, "the journey's retained records").equal(
      retained.length - missingFrom(fromZero, retained).length,
      retained.length,
    );
  },
);
