// Harmless calls by the testbed's own client, on the management server. They need no account and no certificate.
import { status } from '@grpc/grpc-js';
import type { GrpcConnection } from '../../harness/clients/grpc/connection.js';
import type { Dut } from '../../harness/dut/dut.js';
import { CALLS, harmless, statusOfCall, type HarmlessCall } from '../../harness/dut/harmless-calls.js';
import { ConnectionError } from '../../harness/support/errors.js';
import { Credentialz } from '../../proto/gen/gnsi/credentialz_pb.js';
import { Pathz, PolicyInstance } from '../../proto/gen/gnsi/pathz_pb.js';
import { TURNED_AWAY, type RealCell } from './outcomes.js';

/** None is of authz itself, which has to stay open. Those that policies speak of least come first. */
const OWN_CALLS = [
  CALLS.certzList,
  harmless(Pathz.method.get, { policyInstance: PolicyInstance.ACTIVE }),
  harmless(Credentialz.method.getPublicKeys, {}),
  CALLS.p4rtCapabilities,
  CALLS.gnmiCapabilities,
  CALLS.gnoiPing,
  CALLS.gribiModify,
  CALLS.gribiGet,
  CALLS.gnmiSet,
  CALLS.gnmiGet,
  CALLS.gnoiTime,
];

export type Attempt = Pick<RealCell, 'call' | 'headers'>;

export class OwnCalls {
  /** Once a run, before any test policy: how each call fares when it is not denied. */
  static async open(dut: Dut): Promise<OwnCalls> {
    const usual = await dut.memory.once(OwnCalls, async () => {
      const codes = new Map<HarmlessCall, status>();
      const closed = new Set<string>();
      for (const call of OWN_CALLS) {
        if (closed.has(call.service) || dut.profile.lacks.some((name) => name === call.service)) continue;
        const [code] = await statusesOf(dut, [{ call }]).catch((error: unknown) => {
          // A service with a port of its own may well be switched off.
          if (!(error instanceof ConnectionError)) throw error;
          closed.add(call.service);
          return [];
        });
        if (code !== undefined && !TURNED_AWAY.includes(code)) codes.set(call, code);
      }
      return codes;
    });
    return new OwnCalls(usual);
  }

  private constructor(private readonly usual: ReadonlyMap<HarmlessCall, status>) {}

  /** Those that are not turned away. A server may hold even one that it does not implement against the policy. */
  get admitted(): HarmlessCall[] {
    return [...this.usual.keys()];
  }

  get served(): HarmlessCall[] {
    return this.admitted.filter((call) => this.usual.get(call) !== status.UNIMPLEMENTED);
  }

  /** On new connections, since a new policy need not reach old ones. */
  async make(dut: Dut, attempts: readonly Attempt[]): Promise<{ code: status; isAdmitted: boolean }[]> {
    const codes = await statusesOf(dut, attempts);
    const usual = attempts.map(({ call }) => this.usual.get(call));
    return codes.map((code, index) => ({ code, isAdmitted: code === status.OK || code === usual[index] }));
  }

  async denied(dut: Dut, calls: readonly HarmlessCall[]): Promise<HarmlessCall[]> {
    const fates = await this.make(
      dut,
      calls.map((call) => ({ call })),
    );
    return calls.filter((_, index) => !fates[index]?.isAdmitted);
  }
}

async function statusesOf(dut: Dut, attempts: readonly Attempt[]): Promise<status[]> {
  const connections = new Map<string, GrpcConnection>();
  const codes: status[] = [];
  try {
    for (const { call, headers } of attempts) {
      const endpoint = { ...dut.config.grpc[call.service], headers };
      const id = JSON.stringify(endpoint);
      const connection = connections.get(id) ?? dut.testTls.connect(endpoint, dut);
      connections.set(id, connection);
      codes.push(await statusOfCall(dut, connection, call));
    }
  } finally {
    for (const connection of connections.values()) connection.close();
  }
  return codes;
}
