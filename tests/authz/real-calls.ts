// Real RPCs by clients with SPIFFE certificates. A device that answers Probe rightly but enforces nothing fails here.
import { status } from '@grpc/grpc-js';
import type { GrpcConnection } from '../../harness/clients/grpc/connection.js';
import { statusName } from '../../harness/clients/grpc/errors.js';
import type { Dut } from '../../harness/dut/dut.js';
import { CALLS, statusOfCall } from '../../harness/dut/harmless-calls.js';
import type { Requirement } from '../../harness/journey/requirement.js';
import { issue, type Contents, type Identity, type TlsKeyKind } from '../../harness/pki/x509.js';
import { ConnectionError, NotTried, Skip } from '../../harness/support/errors.js';
import { memoized } from '../../harness/support/memo.js';
import { familyOf } from '../certz/fixtures.js';
import type { Server } from '../certz/server.js';
import { Site } from '../certz/site.js';
import type { AuthzFrame } from './frame.js';
import { describeCell, principalOf, type Cell } from './policies.js';

const TURNED_AWAY = [status.UNAUTHENTICATED, status.PERMISSION_DENIED, status.UNIMPLEMENTED];

export interface RealCell extends Cell {
  /** Default: a certificate whose one URI SAN is the role's SPIFFE ID. */
  certificate?: Omit<Contents, 'usage'>;
  headers?: Record<string, string>;
}

export interface Outcome {
  cell: RealCell;
  server: Server;
  /** Undefined if the transport failed. */
  code: status | undefined;
  isAdmitted: boolean;
}

const clientFor = memoized(async (kind: TlsKeyKind, contents: Omit<Contents, 'usage'>): Promise<Identity> => {
  const { root, clients } = await familyOf(kind, '1');
  return issue(root, clients[0].key, { ...contents, usage: 'client' });
});

export function spiffeClient({ profile }: Dut, role: string): Promise<Identity> {
  return clientFor(profile.certz.keyType, { commonName: `gnsi-conformance ${role}`, uri: principalOf(role) });
}

export class RealCalls {
  /** How each call fared under a policy that allows it. */
  private readonly controls = new Map<string, status | undefined>();

  /** Makes each call once under a policy that allows everything. Without a spare server, every judgement is a skip. */
  static async prepare(frame: AuthzFrame, cells: readonly RealCell[]): Promise<RealCalls> {
    const site = await Site.open(frame.context, 'all').catch((error: unknown) => {
      if (error instanceof Skip) return error.message;
      throw error;
    });
    const calls = new RealCalls(frame, site);
    if (typeof site === 'string') return calls;

    const policy = frame.allowAll();
    const rotation = await frame.stage(policy);
    // Rotate cannot be tried beside an open rotation.
    const needsFinalize = cells.some(({ call }) => call === CALLS.authzRotate);
    if (needsFinalize) await frame.finalize(rotation);
    await frame.comesToDecide(policy);
    for (const { cell, server, code } of await calls.make(cells)) calls.controls.set(keyOf(cell, server), code);
    if (!needsFinalize) await rotation.abandon();
    return calls;
  }

  private constructor(
    private readonly frame: AuthzFrame,
    /** Or why there is none. */
    readonly site: Site | string,
  ) {}

  /** How the call fared under the policy that allows everything, on the first server. */
  control(cell: RealCell): status | undefined {
    return typeof this.site === 'string' ? undefined : this.controls.get(keyOf(cell, this.site.server));
  }

  /** Resolves to the outcomes that were judged. */
  async judge(row: Requirement, cells: readonly RealCell[]): Promise<Outcome[]> {
    const { dut, check } = this.frame;
    const isRight = ({ cell, isAdmitted }: Outcome): boolean => isAdmitted === cell.isPermitted;
    const outcomes = await dut.eventually(
      () => this.tellingOutcomes(cells),
      (all) => all.every(isRight),
    );
    for (const outcome of outcomes) {
      const { cell, server, isAdmitted } = outcome;
      check(
        row,
        `a real call of ${describeCell(cell)}${cell.headers ? ` with ${JSON.stringify(cell.headers)}` : ''}, on ${server.label}`,
      )
        .on(cell.call)
        .holds(isRight(outcome), verdictOf(cell.isPermitted), `${verdictOf(isAdmitted)} (${codeText(outcome.code)})`);
    }
    if (outcomes.length === 0) check(row).skip(this.whyNothing);
    return outcomes;
  }

  /** Skips the rest of the journey unless this call comes to be denied: other rows judge whether anything is enforced. */
  async requireEnforced(cell: RealCell): Promise<void> {
    const isDenied = (outcomes: Outcome[]): boolean => outcomes.every(({ isAdmitted }) => !isAdmitted);
    const outcomes = await this.frame.dut.eventually(() => this.tellingOutcomes([cell]), isDenied);
    if (!isDenied(outcomes)) throw new NotTried('the upload is not enforced on real calls');
  }

  get whyNothing(): string {
    return typeof this.site === 'string'
      ? `real calls need a gRPC server that trusts a test CA: ${this.site}`
      : 'the calls are turned away even under a policy that allows them';
  }

  /** Leaves out the calls that were turned away even in the control. */
  async tellingOutcomes(cells: readonly RealCell[]): Promise<Outcome[]> {
    return (await this.make(cells)).filter(({ cell, server }) => {
      const control = this.controls.get(keyOf(cell, server));
      return control !== undefined && !TURNED_AWAY.includes(control);
    });
  }

  /** On new connections, since a new policy need not reach old ones. */
  private async make(cells: readonly RealCell[]): Promise<Outcome[]> {
    const servers = typeof this.site === 'string' ? [] : this.site.servers;
    // Two Rotate calls at once would turn each other away.
    const rotations = cells.filter(({ call }) => call === CALLS.authzRotate);
    const others = cells.filter((cell) => !rotations.includes(cell));
    const outcomes = (await Promise.all(servers.map((server) => this.makeOn(server, others)))).flat();
    for (const server of servers) outcomes.push(...(await this.makeOn(server, rotations)));
    return outcomes;
  }

  private async makeOn(server: Server, cells: readonly RealCell[]): Promise<Outcome[]> {
    const { dut } = this.frame;
    const outcomes: Outcome[] = [];
    const connections = new Map<string, GrpcConnection>();
    for (const cell of cells) {
      const identity = await (cell.certificate
        ? clientFor(dut.profile.certz.keyType, cell.certificate)
        : spiffeClient(dut, cell.role));
      const caller = JSON.stringify([identity.serialNumber, cell.headers]);
      const connection = connections.get(caller) ?? server.connect({ identity, logsIn: false, headers: cell.headers });
      connections.set(caller, connection);
      const control = this.controls.get(keyOf(cell, server));
      // Only in the control can a broken transport be passed over. Later it must not pass for a denial.
      const code = await statusOfCall(dut, connection, cell.call).catch((error: unknown) => {
        if (error instanceof ConnectionError && control === undefined) return undefined;
        throw error;
      });
      outcomes.push({ cell, server, code, isAdmitted: code === status.OK || code === control });
    }
    for (const connection of connections.values()) connection.close();
    return outcomes;
  }
}

function keyOf({ role, call, certificate }: RealCell, server: Server): string {
  return JSON.stringify([server.label, role, call.rpc, certificate]);
}

function verdictOf(isAdmitted: boolean): string {
  return isAdmitted ? 'admitted' : 'denied';
}

export function codeText(code: status | undefined): string {
  return code === undefined ? 'the connection is closed' : statusName(code);
}
