// The visits in which a user calls RPCs.
import { status } from '@grpc/grpc-js';
import { Deadline, notify } from '../../../harness/kit/basics.js';
import {
  addressText,
  type AccountKind,
  type Dut,
  type GrpcServiceName,
  type SocketEnds,
} from '../../../harness/kit/device.js';
import {
  CALLS,
  GrpcConnection,
  orRefusal,
  RpcError,
  statusOfCall,
  type HarmlessCall,
} from '../../../harness/kit/grpc.js';
import { CannotJudge, type JourneyContext } from '../../../harness/kit/journey.js';
import { AuthnDetail_AuthnType as AuthnType } from '../../../proto/gen/gnsi/acctz_pb.js';
import { testerNames } from '../../common/tester.js';
import { PASSWORD_METHODS } from './command-sessions.js';
import { servedCalls } from './sample-calls.js';
import { ACCOUNT_DENIED, NO_TEST_ACCOUNT, testAccount, type Actor } from './users.js';
import type { Connection, Outcome, RpcCall, RpcCase, User } from './visit.js';

const NOT_SERVED = [status.UNIMPLEMENTED, status.UNAUTHENTICATED, status.PERMISSION_DENIED];

export interface RpcUser extends User, Pick<Actor, 'isTester'> {
  /** Absent if the testbed's client certificate logs in. For the tester, each service's own login is sent. */
  password?: string;
}

export const NO_METADATA_LOGIN = 'a client certificate authenticates the gRPC connection, and not each request';

export function takesMetadata({ config }: Dut): boolean {
  return config.grpc.gnmi.login !== undefined;
}

/** A test account or, where none gets its calls through, the tester. */
export async function rpcUser(context: JourneyContext): Promise<RpcUser> {
  const isDenied = (await denialOfAccounts(context)) !== undefined;
  return (isDenied ? undefined : await rpcAccount(context, 'admin')) ?? rpcTester(context.dut);
}

/** Why `rpcUser` is the tester. */
export async function lackOfRpcAccount(context: JourneyContext): Promise<string> {
  return (await denialOfAccounts(context)) ?? NO_TEST_ACCOUNT;
}

/** The operator's authz policy may name only known users. That is tried once a run, with an account that is used no further. */
function denialOfAccounts(context: JourneyContext): Promise<string | undefined> {
  const { dut } = context;
  return dut.memory.once(denialOfAccounts, async () => {
    const account = await rpcAccount(context, 'admin');
    if (!account) return undefined;
    for (const call of await servedCalls(dut)) {
      const isDenied = async (user: RpcUser): Promise<boolean> =>
        (await callAs(dut, user, call)).code === status.PERMISSION_DENIED;
      if (!(await isDenied(account)) || (await isDenied(rpcTester(dut)))) continue;
      notify(dut.signal, `${ACCOUNT_DENIED}. The testbed's own account makes the calls instead`);
      return ACCOUNT_DENIED;
    }
    return undefined;
  });
}

export function rpcTester(dut: Dut): RpcUser {
  const [username = '', ...aliases] = testerNames(dut);
  return { username, aliases, isShared: true, isTester: true };
}

/** A test account that gRPC admits. */
export async function rpcAccount(context: JourneyContext, kind: AccountKind): Promise<RpcUser | undefined> {
  const { dut } = context;
  const refused = dut.memory.keep(rpcAccount, () => new Set<AccountKind>());
  const account = takesMetadata(dut) && !refused.has(kind) && (await testAccount(context, kind));
  if (!account) return undefined;
  // By an RPC whose record is never taken for a garbled one.
  const isAdmitted = async (): Promise<boolean> =>
    (await callAs(dut, account, CALLS.gnmiGet)).code !== status.UNAUTHENTICATED;
  if (await dut.ssh.retry(isAdmitted, Boolean)) return account;
  if (account.isShared)
    throw new CannotJudge(`the testbed's ${kind} account cannot log in to gRPC. See accounts.${kind}`);
  refused.add(kind);
  return undefined;
}

/** How the records have to describe whoever makes a gRPC connection. */
export type Caller = Pick<Connection, 'user' | 'methods' | 'isPerRequest'>;

export function callerOf(dut: Dut, user: RpcUser, service: GrpcServiceName): Caller {
  const { tls, login } = dut.config.grpc[service];
  const hasPassword = user.isTester ? login !== undefined : user.password !== undefined;
  const hasCertificate = tls !== false && tls.cert !== undefined;
  const methods = [...(hasPassword ? PASSWORD_METHODS : []), ...(hasCertificate ? [AuthnType.TLSCERT] : [])];
  const aliases = [
    ...(user.aliases ?? []),
    ...(hasCertificate ? testerNames(dut).filter((name) => name !== login?.username) : []),
  ];
  return { user: { ...user, aliases }, methods, isPerRequest: !hasCertificate };
}

function connect(dut: Dut, user: RpcUser, service: GrpcServiceName, host?: string): GrpcConnection {
  const endpoint = dut.config.grpc[service];
  const { username, password, isTester } = user;
  const login = isTester ? endpoint.login : password === undefined ? undefined : { username, password };
  const tls = endpoint.tls && { serverName: endpoint.host, ...endpoint.tls };
  return new GrpcConnection({ host: host ?? endpoint.host, port: endpoint.port, tls, login }, dut);
}

async function callAs(dut: Dut, user: RpcUser, call: HarmlessCall): Promise<{ code: status; ends: SocketEnds }> {
  const connection = connect(dut, user, call.service);
  const code = await answerTo(dut, connection, call);
  const { ends } = connection;
  connection.close();
  return { code, ends };
}

/** A subscription with nothing to deliver stays silent. */
async function answerTo(dut: Dut, connection: GrpcConnection, call: HarmlessCall): Promise<status> {
  if (!call.isEndless) return statusOfCall(dut, connection, call);
  const stream = connection.open(call.method);
  stream.send(call.request ?? {});
  if (call.method.methodKind !== 'bidi_streaming') stream.halfClose();
  const first = await orRefusal(stream.awaitNext(new Deadline(dut.deadlines.rpc)));
  stream.cancel();
  return first instanceof RpcError ? first.code : status.OK;
}

/** Calls that are made at once. */
export type Volley = readonly [RpcCase, ...RpcCase[]];

export function oneByOne(calls: readonly HarmlessCall[]): Volley[] {
  return calls.map((call) => [{ call }]);
}

export interface Calling {
  /** A call that fares otherwise is not judged. Default: permitted. */
  expected?: Exclude<Outcome, 'unjudged'>;
  /** Another address of the device. */
  host?: string | undefined;
  /** Such as "under the authz policy {...}". */
  circumstance?: string;
}

/** Makes the calls on one connection to each server that they are for. */
export async function rpcVisits(
  dut: Dut,
  user: RpcUser,
  volleys: readonly Volley[],
  calling: Calling = {},
): Promise<Connection[]> {
  const serverOf = ([{ call }]: Volley): string => JSON.stringify(dut.config.grpc[call.service]);
  const visits: Connection[] = [];
  for (const [index, first] of volleys.entries()) {
    if (volleys.findIndex((other) => serverOf(other) === serverOf(first)) < index) continue;
    const { service } = first[0].call;
    const its = volleys.filter((other) => serverOf(other) === serverOf(first));
    const connection = connect(dut, user, service, calling.host);
    visits.push(await visitOver(dut, connection, callerOf(dut, user, service), its, calling));
  }
  return visits;
}

export function rpcVisit(dut: Dut, user: RpcUser, call: HarmlessCall): Promise<Connection> {
  return visitOver(dut, connect(dut, user, call.service), callerOf(dut, user, call.service), [[{ call }]]);
}

/** Closes the connection afterwards. */
export async function visitOver(
  dut: Dut,
  connection: GrpcConnection,
  caller: Caller,
  volleys: readonly Volley[],
  { expected = 'permitted', circumstance }: Calling = {},
): Promise<Connection> {
  async function make(cell: RpcCase): Promise<RpcCall> {
    const code = await answerTo(dut, connection, cell.call);
    const isAsExpected = expected === 'denied' ? code === status.PERMISSION_DENIED : !NOT_SERVED.includes(code);
    return { ...cell, kind: 'rpc', code, outcome: isAsExpected ? expected : 'unjudged' };
  }
  const actions: RpcCall[] = [];
  for (const volley of volleys) actions.push(...(await Promise.all(volley.map(make))));
  const { ends } = connection;
  connection.close();
  const label = [`gRPC connection of "${caller.user.username}" to ${addressText(ends.device)}`, circumstance ?? []];
  return { ...caller, label: label.flat().join(' '), style: 'grpc', ends, isAdmitted: true, actions };
}

/** Resolves to the status as well. An RPC that is not turned away at the door is no visit. */
export async function refusedRpc(
  dut: Dut,
  label: string,
  user: RpcUser,
  call: HarmlessCall,
): Promise<{ code: status; connection?: Connection }> {
  const { code, ends } = await callAs(dut, user, call);
  if (code !== status.UNAUTHENTICATED && code !== status.PERMISSION_DENIED) return { code };
  const { service } = call;
  const caller = callerOf(dut, user, service);
  return { code, connection: { ...caller, label, style: 'grpc', ends, service, isAdmitted: false, actions: [] } };
}
