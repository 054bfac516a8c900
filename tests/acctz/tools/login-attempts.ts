// Logins whose outcome is not known beforehand.
import { status } from '@grpc/grpc-js';
import type { Dut } from '../../../harness/kit/device.js';
import { CALLS, statusName, type HarmlessCall } from '../../../harness/kit/grpc.js';
import { NotApplicable, NotTried, type Skip } from '../../../harness/kit/journey.js';
import { LoginRefused } from '../../../harness/kit/ssh.js';
import { sec } from '../../sec/requirements.js';
import type { Activity } from './activity.js';
import { sessionOver, type Login } from './command-sessions.js';
import { admitted, type BadLogin } from './refused-logins.js';
import { callerOf, NO_METADATA_LOGIN } from './rpc-visits.js';

/** Resolves to whether the login was admitted. A method that is offered may well ask for more than the password. */
export async function tryLogin(activity: Activity, login: Login, label: string): Promise<boolean> {
  const { dut, visits } = activity;
  const before = visits.length;
  await activity.visit(async () => {
    const connection = await dut.ssh.tryLogIn(login);
    if (connection instanceof LoginRefused) return undefined;
    return (await sessionOver(dut, connection, login, { label, expect: 'permitted', cli: [] })).end();
  });
  return visits.length > before;
}

/** Why a call with bad credentials leaves no refusal to account for. */
export function whyNotRefused(dut: Dut, label: string, login: BadLogin, call: HarmlessCall, code: status): Skip {
  const answer = `the device answers with ${statusName(code)}`;
  if (code !== status.OK) return new NotTried(`${answer}, which does not show a refusal at authentication`);
  if (!callerOf(dut, login, call.service).isPerRequest) return new NotApplicable(NO_METADATA_LOGIN);
  if (call === CALLS.gnmiCapabilities) return new NotApplicable(`${answer}: it need not authenticate Capabilities`);
  return admitted(login.password === '' ? sec.authn.noPassword : sec.authn.wrongPassword, `a ${label}`);
}
