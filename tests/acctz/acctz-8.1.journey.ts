import { status } from '@grpc/grpc-js';
import type { Dut } from '../../harness/kit/device.js';
import { CALLS, statusName, type HarmlessCall } from '../../harness/kit/grpc.js';
import { NotApplicable, NotTried, type Skip } from '../../harness/kit/journey.js';
import { sec } from '../sec/requirements.js';
import { STREAMING_CALLS } from './cases/rpc-cases.js';
import { failureOnce, REFUSAL_RULES } from './rules/refusal.js';
import { requirementsOf } from './rules/rule.js';
import { authnType } from './rules/user.js';
import type { Activity } from './tools/activity.js';
import { judgeRecords } from './tools/observe.js';
import { admitted, badLogins, wrongLogin, type BadLogin } from './tools/refused-logins.js';
import {
  callerOf,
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

    async function makeAttempts(activity: Activity): Promise<void> {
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
      const { https } = dut.config;
      if (!https || account?.password === undefined) return;
      const user = { ...account, password: account.password, role: account.role };
      for (const request of dut.profile.web) {
        await activity.visit(() => webVisit(dut, https, user, request, 'permitted'));
        await activity.visit(() => refusedWeb(dut, https, wrong, request));
      }
    }

    await judgeRecords(context, RULES, makeAttempts, { awaitsRefusals: true });
  },
);

function whyNotRefused(dut: Dut, label: string, login: BadLogin, call: HarmlessCall, code: status): Skip {
  const answer = `the device answers with ${statusName(code)}`;
  if (code !== status.OK) return new NotTried(`${answer}, which does not show a refusal at authentication`);
  if (!callerOf(dut, login, call.service).isPerRequest) return new NotApplicable(NO_METADATA_LOGIN);
  if (call === CALLS.gnmiCapabilities) return new NotApplicable(`${answer}: it need not authenticate Capabilities`);
  return admitted(login.password === '' ? sec.authn.noPassword : sec.authn.wrongPassword, `a ${label}`);
}
