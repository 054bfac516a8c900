// Real RPCs by clients with SPIFFE certificates, on servers that trust a test CA.
import { status } from '@grpc/grpc-js';
import { memoized } from '../../../harness/kit/basics.js';
import { issue, type Contents, type Identity, type TlsKeyKind } from '../../../harness/kit/certificates.js';
import type { Dut } from '../../../harness/kit/device.js';
import { CALLS, statusOfCall, type GrpcConnection } from '../../../harness/kit/grpc.js';
import { ConnectionError, orSkip, Skip, type JourneyContext, type Requirement } from '../../../harness/kit/journey.js';
import { familyOf } from '../../certz/tools/fixtures.js';
import { lackOfSpares } from '../../certz/tools/hosting.js';
import type { Server } from '../../certz/tools/server.js';
import { Site } from '../../certz/tools/site.js';
import type { AuthzFrame } from './frame.js';
import { isAdmission, isRight, reportTurnedAway, TURNED_AWAY, type Outcome, type RealCell } from './outcomes.js';
import { principalOf } from './policies.js';

const clientFor = memoized(async (kind: TlsKeyKind, contents: Omit<Contents, 'usage'>): Promise<Identity> => {
  const { root, clients } = await familyOf(kind, '1');
  return issue(root, clients[0].key, { ...contents, usage: 'client' });
});

export function spiffeClient({ profile }: Dut, role: string): Promise<Identity> {
  return clientFor(profile.certz.keyType, { commonName: `gnsi-conformance ${role}`, uri: principalOf(role) });
}

/** Authz-X9 tries each server, so a row about how a policy decides needs only one. */
type Which = 'one' | 'all';

export class CertificateCalls {
  /** How each call fared under a policy that allows it. */
  private readonly controls = new Map<string, status | undefined>();

  /** Undefined on a device that has no spare server to offer. */
  static async onSpares(
    frame: AuthzFrame,
    cells: readonly RealCell[],
    which: Which = 'one',
  ): Promise<CertificateCalls | undefined> {
    frame.requireLeaveToUpload();
    const site = await spareSite(frame.context, which);
    return site && CertificateCalls.on(frame, site, cells);
  }

  /** For rows that only certificates can judge. Without a spare server, that takes the management server. */
  static async anywhere(frame: AuthzFrame, cells: readonly RealCell[]): Promise<CertificateCalls> {
    frame.requireLeaveToUpload();
    return CertificateCalls.on(frame, await trustingSite(frame.context), cells);
  }

  /** Makes each call once under a policy that allows everything. */
  private static async on(frame: AuthzFrame, site: Site, cells: readonly RealCell[]): Promise<CertificateCalls> {
    const calls = new CertificateCalls(frame, site);
    const policy = frame.allowAll(cells);
    const rotation = await frame.stageAsSetUp(policy);
    // Rotate cannot be tried beside an open rotation.
    const needsFinalize = cells.some(({ call }) => call === CALLS.authzRotate);
    if (needsFinalize) await frame.finalize(rotation);
    await orSkip(frame.comesToDecide(policy));
    // The operator's policy may deny these callers until the overlay has reached the servers.
    const hasArrived = (all: readonly Outcome[]): boolean =>
      !frame.overlay || all.length === 0 || all.some(({ code }) => code !== status.PERMISSION_DENIED);
    const outcomes = await frame.dut.eventually(() => calls.make(cells), hasArrived);
    for (const { cell, way, code } of outcomes) calls.controls.set(keyOf(cell, way), code);
    if (!needsFinalize) await rotation.abandon();
    return calls;
  }

  private constructor(
    private readonly frame: AuthzFrame,
    readonly site: Site,
  ) {}

  /** How the call fared under the policy that allows everything, on the first server. */
  control(cell: RealCell): status | undefined {
    return this.controls.get(keyOf(cell, wayTo(this.site.server)));
  }

  /** Gives the policy time to reach the servers. */
  observe(cells: readonly RealCell[]): Promise<Outcome[]> {
    return this.frame.dut.eventually(
      () => this.tellingOutcomes(cells),
      (all) => all.every(isRight),
    );
  }

  /** Whether this call, which the policy denies, is. Other rows judge whether anything is enforced. */
  async enforces(cell: RealCell): Promise<boolean> {
    const outcomes = await this.observe([cell]);
    return outcomes.length > 0 && outcomes.every(isRight);
  }

  /** Says which of these calls show nothing, since they were turned away even in the control. */
  reportLeftOut(row: Requirement, cells: readonly RealCell[]): void {
    const lost = cells.filter((cell) => TURNED_AWAY.includes(this.control(cell) ?? status.UNAUTHENTICATED));
    reportTurnedAway(
      this.frame.check,
      row,
      wayTo(this.site.server),
      lost.map(({ call, role, certificate }) => (certificate ? { rpc: `${call.rpc} with ${role}` } : call)),
    );
  }

  /** Leaves out the calls that were turned away even in the control. */
  async tellingOutcomes(cells: readonly RealCell[]): Promise<Outcome[]> {
    return (await this.make(cells)).filter(({ cell, way }) => {
      const control = this.controls.get(keyOf(cell, way));
      return control !== undefined && control !== status.UNIMPLEMENTED && !TURNED_AWAY.includes(control);
    });
  }

  /** On new connections, since a new policy need not reach old ones. */
  private async make(cells: readonly RealCell[]): Promise<Outcome[]> {
    const { servers } = this.site;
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
      const connection = connections.get(identity.serialNumber) ?? server.connect({ identity, logsIn: false });
      connections.set(identity.serialNumber, connection);
      const control = this.controls.get(keyOf(cell, wayTo(server)));
      // Only in the control can a broken transport be passed over. Later it must not pass for a denial.
      const code = await statusOfCall(dut, connection, { ...cell.call, headers: cell.headers }).catch(
        (error: unknown) => {
          if (error instanceof ConnectionError && control === undefined) return undefined;
          throw error;
        },
      );
      outcomes.push({ cell, way: wayTo(server), code, isAdmitted: isAdmission(cell, code, control) });
    }
    for (const connection of connections.values()) connection.close();
    return outcomes;
  }
}

/** Undefined on a device that has no spare server to offer. The management server is left as it is. */
export async function spareSite(context: JourneyContext, which: Which): Promise<Site | undefined> {
  if (lackOfSpares(context.dut).reason !== undefined) return undefined;
  const allow = context.options.allow.filter((consent) => consent !== 'management-tls');
  const site = await orSkip(trustingSite({ ...context, options: { ...context.options, allow } }, which));
  return site instanceof Skip ? undefined : site;
}

export async function trustingSite(context: JourneyContext, which: Which = 'one'): Promise<Site> {
  const site = await Site.open(context, which);
  await site.requireMutualTls();
  return site;
}

function wayTo({ label }: Server): string {
  return `by certificate on ${label}`;
}

function keyOf({ role, call, certificate }: RealCell, way: string): string {
  return JSON.stringify([way, role, call.rpc, certificate]);
}
