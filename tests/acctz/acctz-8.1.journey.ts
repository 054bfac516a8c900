import { CALLS } from '../../harness/dut/harmless-calls.js';
import { journey } from '../../harness/journey/journey.js';
import { NotTried } from '../../harness/support/errors.js';
import { badLogins, refusedUser } from './command-sessions.js';
import { judgeRecords } from './observe.js';
import {
  isAccounted,
  newRpcAdmin,
  NO_GRPC_ACCOUNTING,
  NO_METADATA_LOGIN,
  refusedRpc,
  rpcVisit,
  takesMetadata,
} from './rpc-visits.js';
import { failureOnce, REFUSAL_RULES } from './rules/refusal.js';
import { requirementsOf } from './rules/rule.js';
import { authnType } from './rules/user.js';

const RULES = [...REFUSAL_RULES, failureOnce, authnType];

export default journey(
  'ACCTZ-8.1',
  { title: 'Authentication Failure, uni-transaction', needs: ['acctz'], requirements: requirementsOf(RULES) },
  async (context) => {
    const { dut, accounts } = context;
    if (!takesMetadata(dut)) throw new NotTried(NO_METADATA_LOGIN);
    if (!isAccounted(dut, CALLS.gnmiCapabilities)) throw new NotTried(NO_GRPC_ACCOUNTING);
    const { username, password = '' } = await newRpcAdmin(context);

    await judgeRecords(
      context,
      RULES,
      async (activity) => {
        for (const [flaw, login] of badLogins({ username, password }, accounts)) {
          // The control, which also resets any count towards a lockout.
          if (login.username === username)
            await activity.visit(() => rpcVisit(dut, { username, password }, CALLS.gnmiCapabilities));
          await activity.visit(() =>
            refusedRpc(dut, `RPC with ${flaw}`, {
              ...login,
              ...refusedUser(login.username, login.username === username),
            }),
          );
        }
      },
      { awaitsRefusals: true },
    );
  },
);
