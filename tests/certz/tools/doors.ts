// What a trusted client, and a stranger, meet at each service of each server.
import { status } from '@grpc/grpc-js';
import { inSeconds, poll } from '../../../harness/kit/basics.js';
import type { Identity } from '../../../harness/kit/certificates.js';
import {
  CALLS,
  ONE_CALL_PER_SERVICE,
  orRefusal,
  RpcError,
  statusOfCall,
  type HarmlessCall,
} from '../../../harness/kit/grpc.js';
import { ConnectionError, orSkip, restingOn, type Check, type Requirement } from '../../../harness/kit/journey.js';
import { Authz } from '../../../proto/gen/gnsi/authz_pb.js';
import { certz } from '../requirements.js';
import { describeSet, type CaSet } from './fixtures.js';
import { orUnreachable, type Caller, type Knock, type Server } from './server.js';
import { judgeServed, type Site } from './site.js';

const { trust, rotate } = certz;
const NOT_OFFERED = 'the server does not offer the service';

/** The services of a server share a connection. One that does not fare right there gets new ones, until it does or time is up. */
async function knockAtEachDoor(
  { servers, dut }: Site,
  caller: Caller,
  isRight: (knock: Knock) => boolean,
  judge: (knock: Knock, door: string, server: Server, call: HarmlessCall) => Promise<void>,
): Promise<void> {
  // A service that has refused for a whole deadline is not waited for again.
  const stuck = dut.memory.keep(knockAtEachDoor, () => new Set<string>());
  for (const server of servers) {
    const shared = await server.knockAtEach(caller, ONE_CALL_PER_SERVICE);
    async function judgeDoor(call: HarmlessCall): Promise<void> {
      const [door, first] = [`${call.service} on ${server.label}`, shared.get(call)];
      const isFinal = (knock: Knock): boolean =>
        isRight(knock) || (stuck.has(door) && knock.code !== undefined && !knock.isAdmitted);
      const knock = first && isFinal(first) ? first : await server.awaitKnock(caller, isFinal, call);
      if (!isRight(knock) && !knock.isAdmitted) stuck.add(door);
      await judge(knock, door, server, call);
    }
    await Promise.all(ONE_CALL_PER_SERVICE.map(judgeDoor));
  }
}

/** Whether the set's certificate is served, and whether its client is admitted. */
export async function judgeDoors(site: Site, set: CaSet, ...what: ('served' | 'admitted')[]): Promise<void> {
  const [[certificate], [identity]] = [set.last.servers, set.last.clients];
  const judgesAdmission = what.includes('admitted') && (await site.trustCheck(trust.clientAdmitted, describeSet(set)));
  const isServed = ({ served }: Knock): boolean => served?.equals(certificate.der) === true;
  const isRight = (knock: Knock): boolean =>
    (!what.includes('served') || isServed(knock)) && (!judgesAdmission || knock.isAdmitted);
  await knockAtEachDoor(site, { identity }, isRight, async (knock, door, server, call) => {
    const subject = `${describeSet(set)}: ${door}`;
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
    const usual = await orUnreachable(statusOfCall(dut, dut.connection(call.service), call));
    return usual !== status.OK;
  });
}

/** A device may look at certificates in each service, and not in the handshake. For a client whom gNMI has refused. */
export async function judgeRefusedAtEachDoor(
  site: Site,
  row: Requirement,
  name: string,
  identity: Identity | undefined,
): Promise<void> {
  const { server, home, check } = site;
  for (const call of ONE_CALL_PER_SERVICE.filter(({ service }) => service !== 'gnmi')) {
    const { isAdmitted, code, detail } = await server.knock({ identity }, call);
    const usual = await server.knock({ identity: home.clients[0] }, call);
    const isServed = isAdmitted && code !== status.PERMISSION_DENIED && code !== status.UNIMPLEMENTED;
    const door = check(row, `${name}: ${call.service} on ${server.label}`);
    if (isServed) door.holds(false, 'refused', `admitted: ${detail}`);
    else if (usual.isAdmitted && usual.code !== code) door.holds(true, 'refused', 'refused');
    else door.doesNotApply('the service answers a trusted client no better');
  }
}

/** Step 7 of Certz-1.1. No username is sent, so no account can be locked. */
export async function judgeWithoutPassword(site: Site, kind: string, identity: Identity): Promise<void> {
  await knockAtEachDoor(
    site,
    { identity, logsIn: false },
    () => true,
    async ({ isAdmitted, code, detail }, door, server, call) => {
      const check = site.check(trust.authenticates, `${kind}: ${door}`);
      if (code === status.UNIMPLEMENTED) check.doesNotApply(NOT_OFFERED);
      else if (!isAdmitted && !(await server.knock({ identity }, call)).isAdmitted)
        check.skip(restingOn(trust.clientAdmitted, 'it is refused with a password too'));
      else if (code === status.PERMISSION_DENIED) check.skip(`${detail} does not tell whether it was authenticated`);
      else check.holds(isAdmitted, 'admitted without a password', isAdmitted ? 'admitted' : `refused: ${detail}`);
    },
  );
}

/** Step 5 of Certz-1.2 and Certz-2.2. */
export async function judgeTearDown({ dut, check, server }: Site, kind: string, stranger: Identity): Promise<boolean> {
  const connection = server.connect({ identity: stranger });
  const { streamEnd } = dut.deadlines;
  await statusOfCall(dut, connection, CALLS.gnmiCapabilities).catch((error: unknown) => {
    if (!(error instanceof ConnectionError) || !connection.wasCutOff) throw error;
  });
  const isClosed = await poll(() => Promise.resolve(!connection.isUsable), Boolean, {
    what: 'the server to close a connection',
    ms: streamEnd,
    signal: dut.signal,
  });
  connection.close();
  return check(trust.connectionClosed, kind).holds(
    isClosed,
    'closed',
    isClosed ? 'closed' : `still open after ${inSeconds(streamEnd)}`,
  );
}
