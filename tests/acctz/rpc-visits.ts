// The visits in which a user calls an RPC, each on a connection of its own.
import { status } from '@grpc/grpc-js';
import { wirePath } from '../../harness/clients/gnmi/client.js';
import { GrpcConnection } from '../../harness/clients/grpc/connection.js';
import { statusName } from '../../harness/clients/grpc/errors.js';
import type { Dut } from '../../harness/dut/dut.js';
import { CALLS, harmless, statusOfCall, type HarmlessCall } from '../../harness/dut/harmless-calls.js';
import type { JourneyContext } from '../../harness/journey/journey.js';
import { CannotJudge, NotTried, Skip } from '../../harness/support/errors.js';
import { gNMI } from '../../proto/gen/gnmi/gnmi_pb.js';
import { AuthnDetail_AuthnType as AuthnType } from '../../proto/gen/gnsi/acctz_pb.js';
import { descriptionPath, preserveLeaf, twoInterfaces } from '../common/interfaces.js';
import { testerNames } from '../common/tester.js';
import { PASSWORD_METHODS } from './command-sessions.js';
import type { Connection, Outcome, User } from './visit.js';

const NOT_SERVED = [status.UNIMPLEMENTED, status.UNAUTHENTICATED, status.PERMISSION_DENIED];

export interface RpcUser extends User {
  /** Absent if the testbed's client certificate logs in. */
  password?: string;
}

export const NO_METADATA_LOGIN = 'a client certificate logs in to gRPC, so no other user can (grpc.metadataLogin)';

export function takesMetadata({ config }: Dut): boolean {
  return config.grpc.gnmi.login !== undefined;
}

/** A throwaway account or, where only the testbed's certificate logs in, its holder. */
export async function newRpcAdmin({ dut, accounts }: JourneyContext): Promise<RpcUser> {
  if (!takesMetadata(dut)) return { username: testerNames(dut)[0] ?? '', aliases: testerNames(dut), isShared: true };
  const account = await accounts.obtain();
  // By an RPC that no journey judges, so that its record cannot stand in for a missing one.
  const isAdmitted = async (): Promise<boolean> =>
    (await callAs(dut, account, CALLS.gnmiGet)).code !== status.UNAUTHENTICATED;
  if (!(await dut.ssh.retry(isAdmitted, Boolean)))
    throw new CannotJudge('a test account cannot log in to gRPC. See profile.accounts');
  return account;
}

async function callAs(
  dut: Dut,
  user: RpcUser,
  call: HarmlessCall,
  host?: string,
): Promise<{ code: status; base: Omit<Connection, 'label' | 'isAdmitted' | 'actions'> }> {
  const endpoint = dut.config.grpc[call.service];
  const { username, password } = user;
  const hasCertificate = endpoint.tls !== false && endpoint.tls.cert !== undefined;
  const tls = endpoint.tls && { serverName: endpoint.host, ...endpoint.tls };
  const connection = new GrpcConnection(
    {
      host: host ?? endpoint.host,
      port: endpoint.port,
      tls,
      login: password === undefined ? undefined : { username, password },
    },
    dut,
  );
  const code = await statusOfCall(dut, connection, call);
  const { ends } = connection;
  connection.close();
  const methods = [...(password === undefined ? [] : PASSWORD_METHODS), ...(hasCertificate ? [AuthnType.TLSCERT] : [])];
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

export async function refusedRpc(dut: Dut, label: string, user: RpcUser): Promise<Connection> {
  const { code, base } = await callAs(dut, user, CALLS.gnmiCapabilities);
  if (code !== status.UNAUTHENTICATED && code !== status.PERMISSION_DENIED) {
    throw new NotTried(
      `the device answers an ${label} with ${statusName(code)}, so it does not authenticate each request by its metadata`,
    );
  }
  return { ...base, label, isAdmitted: false, actions: [] };
}

export function isAccounted({ profile }: Dut, { service }: HarmlessCall): boolean {
  return profile.accounting.grpc.includes(service) && !profile.lacks.some((name) => name === service);
}

/** A call of each accounted service, and a Set that writes an interface description, whose old value is journalled. */
export async function accountedCalls(context: JourneyContext): Promise<HarmlessCall[]> {
  const { gnmiCapabilities, gnoiTime, authzGet, gribiGet, p4rtCapabilities } = CALLS;
  const set = await descriptionSet(context, ['gnsi-conformance']).catch((error: unknown) => {
    if (error instanceof Skip) return undefined;
    throw error;
  });
  const calls = [gnmiCapabilities, ...(set ? [set] : []), gnoiTime, authzGet, gribiGet, p4rtCapabilities].filter(
    (call) => isAccounted(context.dut, call),
  );
  if (calls.length === 0) throw new NotTried(NO_GRPC_ACCOUNTING);
  return calls;
}

export const NO_GRPC_ACCOUNTING = 'the gRPC service is not accounted (profile.accounting.grpc)';

/** One Set that writes each text in turn to the same description. */
export async function descriptionSet(context: JourneyContext, texts: readonly string[]): Promise<HarmlessCall> {
  const [port] = await twoInterfaces(context.dut);
  const path = descriptionPath(port);
  await preserveLeaf(context, path);
  const update = texts.map((text) => ({
    path: wirePath(path),
    val: { value: { case: 'jsonIetfVal' as const, value: Buffer.from(JSON.stringify(text)) } },
  }));
  return harmless(gNMI.method.set, { update });
}
