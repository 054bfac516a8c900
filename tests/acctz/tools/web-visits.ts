import {
  httpsRequest,
  type Account,
  type Dut,
  type HttpsEndpoint,
  type WebRecipe,
} from '../../../harness/kit/device.js';
import { CannotJudge } from '../../../harness/kit/journey.js';
import { CommandService_CmdServiceType as CmdServiceType } from '../../../proto/gen/gnsi/acctz_pb.js';
import { PASSWORD_METHODS } from './command-sessions.js';
import type { WrongLogin } from './refused-logins.js';
import type { Connection, Outcome } from './visit.js';

const SERVICES = { restconf: CmdServiceType.RESTCONF, webui: CmdServiceType.WEBUI };
const [UNAUTHORIZED, FORBIDDEN] = [401, 403];

/** One HTTPS request with Basic authentication. One that fares otherwise than expected is not judged. */
export async function webVisit(
  dut: Dut,
  https: HttpsEndpoint,
  account: Account,
  request: WebRecipe,
  expected: Exclude<Outcome, 'unjudged'>,
): Promise<Connection> {
  const { code, ends } = await httpsRequest(https, account, request, dut);
  if (code === UNAUTHORIZED && expected === 'permitted')
    throw new CannotJudge(`a test account cannot log in for ${request.path}. See profile.web`);
  const isAsExpected = expected === 'denied' ? code === FORBIDDEN : code >= 200 && code < 300;
  return {
    label: `${expected} HTTPS request`,
    style: 'https',
    user: account,
    ends,
    methods: PASSWORD_METHODS,
    isPerRequest: true,
    isAdmitted: true,
    actions: [
      {
        kind: 'request',
        service: SERVICES[request.service],
        path: request.path,
        outcome: isAsExpected ? expected : 'unjudged',
      },
    ],
  };
}

/** Undefined unless the answer is 401, since any other may be a page that asks for a login. */
export async function refusedWeb(
  dut: Dut,
  https: HttpsEndpoint,
  login: WrongLogin,
  request: WebRecipe,
): Promise<Connection | undefined> {
  const { code, ends } = await httpsRequest(https, login, request, dut);
  if (code !== UNAUTHORIZED) return undefined;
  return {
    label: `HTTPS request for ${request.path} with a wrong password`,
    style: 'https',
    user: login,
    ends,
    methods: PASSWORD_METHODS,
    service: request.service,
    isPerRequest: true,
    isAdmitted: false,
    actions: [],
  };
}
