import { NotApplicable } from '../../harness/kit/journey.js';
import { STREAMING_CALLS } from './cases/rpc-cases.js';
import { failureOnce, REFUSAL_RULES } from './rules/refusal.js';
import { applyRules, requirementsOf } from './rules/rule.js';
import { authnType } from './rules/user.js';
import { whyNotRefused } from './tools/login-attempts.js';
import { observe } from './tools/observe.js';
import { badLogins, wrongLogin } from './tools/refused-logins.js';
import {
  lackOfRpcAccount,
  NO_METADATA_LOGIN,
  refusedRpc,
  rpcUser,
  rpcVisit,
  takesMetadata,
} from './tools/rpc-visits.js';
import { isAccounted, requireSampleCall, servedCalls } from './tools/sample-calls.js';
import { accountingJourney } from './tools/service.js';
import { refusedWeb, webVisit } from './tools/web-visits.js';

const RULES = [...REFUSAL_RULES, failureOnce, authnType];

export default accountingJourney(
  'ACCTZ-8.1',
  { title: 'Authentication Failure, uni-transaction', needs: ['acctz'], requirements: requirementsOf(RULES) },
  async (context) => {
    const { dut, accounts, check } = context;
    if (!takesMetadata(dut)) throw new NotApplicable(NO_METADATA_LOGIN);
    const first = await requireSampleCall(dut);
    const control = await rpcUser(context);
    const account = control.isTester ? undefined : control;
    if (!account) check(failureOnce.requirement, 'a wrong password').skip(await lackOfRpcAccount(context));
    const wrong = { ...(await wrongLogin(control, accounts)), flaw: account ? 'a wrong password' : 'an unknown name' };
    const others = [...(await servedCalls(dut)), ...STREAMING_CALLS].filter(
      (call) => call !== first && isAccounted(dut, call) && dut.config.grpc[call.service].login,
    );
    // Each flaw on one call, and one flaw on each other service and kind of stream.
    const attempts = [
      ...(await badLogins(account, accounts)).map((login) => ({ login, call: first })),
      ...others.map((call) => ({ login: wrong, call })),
    ];

    // 1. Note the time T0, and subscribe from it.
    const { trails } = await observe(
      dut,
      async (activity) => {
        // 2. Make each call with its bad credentials.
        for (const { login, call } of attempts) {
          // The control, which also resets any count towards a lockout.
          if (!account || login.username === account.username) {
            await activity.visit(() => rpcVisit(dut, control, call));
            if (activity.visits.at(-1)?.actions[0]?.outcome !== 'permitted') continue;
          }
          await activity.visit(async () => {
            const label = `call of ${call.rpc} with ${login.flaw}`;
            const { code, connection } = await refusedRpc(dut, label, login, call);
            if (!connection) check(failureOnce.requirement, label).skip(whyNotRefused(dut, label, login, call, code));
            return connection;
          });
        }

        // 3. Send each web request with the right password and a wrong one.
        const { https } = dut.config;
        if (!https || account?.password === undefined) return;
        const user = { ...account, password: account.password, role: account.role };
        for (const request of dut.profile.web) {
          await activity.visit(() => webVisit(dut, https, user, request, 'permitted'));
          await activity.visit(() => refusedWeb(dut, https, wrong, request));
        }
      },
      { awaitsRefusals: true },
    );

    // 4. Each refusal has the record of a failed authentication, with the status ONCE.
    applyRules(RULES, trails, context);
  },
);
