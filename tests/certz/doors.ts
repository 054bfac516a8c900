// What a trusted client, and a stranger, meet at each service of each server.
import { status } from '@grpc/grpc-js';
import { orRefusal, RpcError } from '../../harness/clients/grpc/errors.js';
import { CALLS, statusOfCall, type HarmlessCall } from '../../harness/dut/harmless-calls.js';
import { orSkip } from '../../harness/journey/acceptance.js';
import type { Check } from '../../harness/journey/checks.js';
import { restingOn } from '../../harness/journey/unmet.js';
import type { Identity } from '../../harness/pki/x509.js';
import { ConnectionError } from '../../harness/support/errors.js';
import { inSeconds, poll } from '../../harness/support/waiting.js';
import { Authz } from '../../proto/gen/gnsi/authz_pb.js';
import { describeSet, type CaSet } from './fixtures.js';
import { certz } from './requirements.js';
import type { Knock, Server } from './server.js';
import { judgeServed, type Site } from './site.js';

const { trust, rotate } = certz;
const NOT_OFFERED = 'the server does not offer the service';

/** One connection to each service shows both that the set's certificate is served, and that its client is admitted. */
export async function judgeDoors(site: Site, set: CaSet, ...what: ('served' | 'admitted')[]): Promise<void> {
  const [[certificate], [identity]] = [set.last.servers, set.last.clients];
  const judgesAdmission = what.includes('admitted') && (await site.trustCheck(trust.clientAdmitted, describeSet(set)));
  const isServed = ({ served }: Knock): boolean => served?.equals(certificate.der) === true;
  const isRight = (knock: Knock): boolean =>
    (!what.includes('served') || isServed(knock)) && (!judgesAdmission || knock.isAdmitted);
  await site.atEachDoor(async (door, server, call) => {
    const subject = `${describeSet(set)}: ${door}`;
    const knock = await server.awaitKnock({ identity }, isRight, call);
    if (what.includes('served')) judgeServed(site.check(rotate.allServices, subject), certificate, knock);
    if (judgesAdmission) await judgeAnswer(site, site.check(trust.clientAdmitted, subject), knock, server, call);
  });
}

async function judgeAnswer(site: Site, check: Check, knock: Knock, server: Server, call: HarmlessCall): Promise<void> {
  const { isAdmitted, code, detail } = knock;
  if (code === status.UNIMPLEMENTED) return check.doesNotApply(NOT_OFFERED);
  if (!isAdmitted || code !== status.PERMISSION_DENIED)
    return void check.holds(isAdmitted, 'admitted', isAdmitted ? 'admitted' : `refused: ${detail}`);
  if (!(await hasReasonToDeny(site, call)))
    return void check.holds(
      false,
      'admitted',
      `${detail}, though the account may make this call and no authz policy is in force`,
    );
  const [stranger] = (await site.otherFamily('stranger')).clients;
  if ((await server.knock({ identity: stranger }, call)).code === code)
    return check.skip(
      `a trusted client gets ${detail} just as a stranger does, perhaps for the account's role or the authz policy`,
    );
  check.holds(true, 'admitted', `admitted, and then ${detail}`);
}

/** False only if neither an authz policy nor the account's role can be behind a denial. */
function hasReasonToDeny({ dut }: Site, call: HarmlessCall): Promise<boolean> {
  return dut.memory.once(`a reason to deny ${call.rpc}`, async () => {
    const policy = await orSkip(orRefusal(dut.call(Authz.method.get, {})));
    if (!(policy instanceof RpcError) || policy.code !== status.FAILED_PRECONDITION) return true;
    const usual = await statusOfCall(dut, dut.connection(call.service), call).catch((error: unknown) => {
      if (error instanceof ConnectionError) return undefined;
      throw error;
    });
    return usual !== status.OK;
  });
}

/** Step 7 of Certz-1.1. No username is sent, so no account can be locked. */
export async function judgeWithoutPassword(site: Site, kind: string, identity: Identity): Promise<void> {
  await site.atEachDoor(async (door, server, call) => {
    const check = site.check(trust.authenticates, `${kind}: ${door}`);
    const { isAdmitted, code, detail } = await server.knock({ identity, logsIn: false }, call);
    if (code === status.UNIMPLEMENTED) check.doesNotApply(NOT_OFFERED);
    else if (!isAdmitted && !(await server.knock({ identity }, call)).isAdmitted)
      check.skip(restingOn(trust.clientAdmitted, 'it is refused with a password too'));
    else if (code === status.PERMISSION_DENIED) check.skip(`${detail} does not tell whether it was authenticated`);
    else check.holds(isAdmitted, 'admitted without a password', isAdmitted ? 'admitted' : `refused: ${detail}`);
  });
}

/** Step 5 of Certz-1.2 and Certz-2.2. */
export async function judgeTearDown({ dut, check, server }: Site, kind: string, stranger: Identity): Promise<void> {
  const connection = server.connect({ identity: stranger });
  const { streamEnd } = dut.deadlines;
  await statusOfCall(dut, connection, CALLS.gnmiCapabilities).catch((error: unknown) => {
    if (!(error instanceof ConnectionError) || !connection.wasCutOff) throw error;
  });
  const isClosed = await poll(() => Promise.resolve(!connection.isUsable), Boolean, {
    ms: streamEnd,
    signal: dut.signal,
  });
  connection.close();
  check(trust.connectionClosed, kind).holds(
    isClosed,
    'closed',
    isClosed ? 'closed' : `still open after ${inSeconds(streamEnd)}`,
  );
}
