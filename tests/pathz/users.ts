// Users who make real gNMI calls, and the leaves that they may write.
import { GnmiClient, type SetOperation } from '../../harness/clients/gnmi/client.js';
import type { Tree } from '../../harness/clients/gnmi/values.js';
import { GrpcConnection } from '../../harness/clients/grpc/connection.js';
import { answerText, orRefusal, RpcError } from '../../harness/clients/grpc/errors.js';
import type { JourneyContext } from '../../harness/journey/journey.js';
import { spiffeClient } from '../authz/certificate-calls.js';
import { principalOf } from '../authz/policies.js';
import { Site } from '../certz/site.js';

export interface GnmiUser {
  /** As rules have to name it. */
  name: string;
  /** On a new connection, since a new policy need not reach old ones. */
  connect(): GnmiClient;
}

/** Each is a throwaway account or a SPIFFE certificate, as the profile says. */
export async function newUsers<const Role extends string>(
  context: JourneyContext,
  ...roles: Role[]
): Promise<Record<Role, GnmiUser>> {
  const { dut, accounts } = context;
  const site = dut.profile.pathz.user === 'spiffe' ? await Site.open(context) : undefined;
  const clientOn = (connection: GrpcConnection): GnmiClient =>
    new GnmiClient(() => connection, dut, dut.profile.pathz.origin);
  async function newUser(role: string): Promise<GnmiUser> {
    if (site) {
      const identity = await spiffeClient(dut, role);
      return { name: principalOf(role), connect: () => clientOn(site.server.connect({ identity, logsIn: false })) };
    }
    const { username, password } = await accounts.create();
    return {
      name: username,
      connect: () => clientOn(new GrpcConnection({ ...dut.config.grpc.gnmi, login: { username, password } }, dut)),
    };
  }
  const users: Partial<Record<Role, GnmiUser>> = {};
  for (const role of roles) users[role] = await newUser(role);
  return users as Record<Role, GnmiUser>;
}

export function writing(path: string, text: string): SetOperation {
  return { kind: 'update', path, json: JSON.stringify(text) };
}

/** Both ways to read. */
export const READS = {
  Get: (user: GnmiUser, path: string): Promise<ReadResult> => orRefusal(user.connect().get(path)),
  Subscribe: (user: GnmiUser, path: string): Promise<ReadResult> => orRefusal(user.connect().subscribeOnce(path)),
};

export type ReadResult = Tree | RpcError | undefined;

export function describeRead(result: ReadResult): string {
  return result instanceof RpcError ? answerText(result) : result === undefined ? 'no data' : 'data';
}
