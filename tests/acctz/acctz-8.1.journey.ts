import { status } from '@grpc/grpc-js';
import { statusName } from '../../harness/clients/grpc/errors.js';
import { NotApplicable, NotTried } from '../../harness/support/errors.js';
import type { Activity } from './activity.js';
import { badLogins } from './command-sessions.js';
import { judgeRecords } from './observe.js';
import { NO_METADATA_LOGIN, refusedRpc, rpcUser, rpcVisit, takesMetadata } from './rpc-visits.js';
import { failureOnce, REFUSAL_RULES } from './rules/refusal.js';
import { requirementsOf } from './rules/rule.js';
import { authnType } from './rules/user.js';
import { requireSampleCall } from './sample-calls.js';
import { accountingJourney } from './service.js';
import { NO_TEST_ACCOUNT } from './users.js';

const RULES = [...REFUSAL_RULES, failureOnce, authnType];

export default accountingJourney(
  'ACCTZ-8.1',
  { title: 'Authentication Failure, uni-transaction', needs: ['acctz'], requirements: requirementsOf(RULES) },
  async (context) => {
    const { dut, accounts, check } = context;
    if (!takesMetadata(dut)) throw new NotApplicable(NO_METADATA_LOGIN);
    const call = await requireSampleCall(dut);
    const control = await rpcUser(context);
    const account = control.isTester ? undefined : control;
    if (!account) check(failureOnce.requirement, 'a wrong password').skip(NO_TEST_ACCOUNT);

    async function makeAttempts(activity: Activity): Promise<void> {
      const codes = new Set<status>();
      for (const { flaw, ...login } of await badLogins(account, accounts)) {
        // The control, which also resets any count towards a lockout.
        if (!account || login.username === account.username) await activity.visit(() => rpcVisit(dut, control, call));
        await activity.visit(async () => {
          const { code, connection } = await refusedRpc(dut, `RPC with ${flaw}`, login, call);
          codes.add(code);
          return connection;
        });
      }
      if (activity.visits.some(({ isAdmitted }) => !isAdmitted)) return;
      const answers = `the device answers bad credentials with ${[...codes].map(statusName).join(' or ')}`;
      throw codes.size === 1 && codes.has(status.OK)
        ? new NotApplicable(`${answers}, so it does not authenticate each request by its metadata`)
        : new NotTried(`${answers}, which does not show that they were refused at authentication`);
    }

    await judgeRecords(context, RULES, makeAttempts, { awaitsRefusals: true });
  },
);
