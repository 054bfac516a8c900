// The visits in which a user calls an RPC, each on a connection of its own.
import { status } from '@grpc/grpc-js';
import { GrpcConnection } from '../../harness/clients/grpc/connection.js';
import type { AccountKind } from '../../harness/dut/accounts.js';
import type { Dut } from '../../harness/dut/dut.js';
import { CALLS, statusOfCall, type HarmlessCall } from '../../harness/dut/harmless-calls.js';
import type { JourneyContext } from '../../harness/journey/journey.js';
import { CannotJudge } from '../../harness/support/errors.js';
import { AuthnDetail_AuthnType as AuthnType } from '../../proto/gen/gnsi/acctz_pb.js';
import { testerNames } from '../common/tester.js';
import { PASSWORD_METHODS } from './command-sessions.js';
import { testAccount, type Actor } from './users.js';
import type { Connection, Outcome, User } from './visit.js';

const NOT_SERVED = [status.UNIMPLEMENTED, status.UNAUTHENTICATED, status.PERMISSION_DENIED];

export interface RpcUser extends User, Pick<Actor, 'isTester'> {
  /** Absent if the testbed's client certificate logs in. For the tester, each service's own login is sent. */
  password?: string;
}

export const NO_METADATA_LOGIN = 'a client certificate authenticates the gRPC connection, and not each request';

export function takesMetadata({ config }: Dut): boolean {
  return config.grpc.gnmi.login !== undefined;
}

/** A test account or, where none logs in to gRPC, the tester. */
export async function rpcUser(context: JourneyContext): Promise<RpcUser> {
  const [username = '', ...aliases] = testerNames(context.dut);
  return (await rpcAccount(context, 'admin')) ?? { username, aliases, isShared: true, isTester: true };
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

async function callAs(
  dut: Dut,
  user: RpcUser,
  call: HarmlessCall,
  host?: string,
): Promise<{ code: status; base: Omit<Connection, 'label' | 'isAdmitted' | 'actions'> }> {
  const endpoint = dut.config.grpc[call.service];
  const { username, password, isTester } = user;
  const login = isTester ? endpoint.login : password === undefined ? undefined : { username, password };
  const hasCertificate = endpoint.tls !== false && endpoint.tls.cert !== undefined;
  const tls = endpoint.tls && { serverName: endpoint.host, ...endpoint.tls };
  const connection = new GrpcConnection(
    {
      host: host ?? endpoint.host,
      port: endpoint.port,
      tls,
      login,
    },
    dut,
  );
  const code = await statusOfCall(dut, connection, call);
  const { ends } = connection;
  connection.close();
  const methods = [...(login ? PASSWORD_METHODS : []), ...(hasCertificate ? [AuthnType.TLSCERT] : [])];
  const aliases = [
    ...(user.aliases ?? []),
    ...(hasCertificate ? testerNames(dut).filter((name) => name !== endpoint.login?.username) : []),
  ];
  return { code, base: { style: 'grpc', user: { ...user, aliases }, ends, methods, isPerRequest: !hasCertificate } };
}

/** `host` is another address of the device. A call that fares otherwise than expected is not judged. */
export async function rpcVisit(
  dut: Dut,
  user: RpcUser,
  call: HarmlessCall,
  expected: Exclude<Outcome, 'unjudged'> = 'permitted',
  host?: string,
): Promise<Connection> {
  const { code, base } = await callAs(dut, user, call, host);
  const isAsExpected = expected === 'denied' ? code === status.PERMISSION_DENIED : !NOT_SERVED.includes(code);
  const label = `${expected} call of ${call.rpc} to ${base.ends?.device.host ?? ''}`;
  return {
    ...base,
    label,
    isAdmitted: true,
    actions: [{ kind: 'rpc', call, outcome: isAsExpected ? expected : 'unjudged' }],
  };
}

/** Resolves to the status as well. An RPC that is not turned away at the door is no visit. */
export async function refusedRpc(
  dut: Dut,
  label: string,
  user: RpcUser,
  call: HarmlessCall,
): Promise<{ code: status; connection?: Connection }> {
  const { code, base } = await callAs(dut, user, call);
  if (code !== status.UNAUTHENTICATED && code !== status.PERMISSION_DENIED) return { code };
  return { code, connection: { ...base, label, service: call.service, isAdmitted: false, actions: [] } };
}
