import type { Dut } from '../../harness/dut/dut.js';
import { ONE_CALL_PER_SERVICE, type HarmlessCall } from '../../harness/dut/harmless-calls.js';
import type { Checker, Judge } from '../../harness/journey/checks.js';
import type { JourneyContext } from '../../harness/journey/journey.js';
import type { Requirement } from '../../harness/journey/requirement.js';
import { BACKDATING_MS, type Certificate, type Identity } from '../../harness/pki/x509.js';
import type { ServerRecipe } from '../../harness/platforms/schema.js';
import { CannotJudge, NotTried } from '../../harness/support/errors.js';
import { familyOf, type Family } from './fixtures.js';
import { describeCertificate, SpareServer, type Knock } from './spare-server.js';
import { SslProfile } from './ssl-profile.js';

const NO_MUTUAL_TLS = 'the spare server does not verify client certificates (profile.certz.mutualTls)';

/** The safe frame for certz: a scratch profile, filled and finalized, and then bound to spare servers. */
export class Site {
  readonly dut: Dut;
  readonly check: Checker;
  private clientVerification: Promise<boolean> | undefined;

  /** The family that journeys start from, of the key type that the profile prefers. */
  static homeFamily({ dut }: JourneyContext): Promise<Family> {
    return familyOf(dut.profile.certz.keyType, '1');
  }

  /** Serves the home family's certificate a, and trusts its root. Throws unless that works. */
  static async open(context: JourneyContext, servers: 'one' | 'all' = 'one'): Promise<Site> {
    Site.recipes(context);
    const home = await Site.homeFamily(context);
    const profile = await SslProfile.add(context);
    await profile.fill(home.servers[0], [home.root.der]);
    const site = await Site.bind(context, profile, servers);
    await site.requireServing(home);
    return site;
  }

  static async bind(context: JourneyContext, profile: SslProfile, which: 'one' | 'all' = 'one'): Promise<Site> {
    const skewMs = Number(await context.dut.clock.now()) / 1e6 - Date.now();
    if (Math.abs(skewMs) > BACKDATING_MS / 2)
      throw new CannotJudge(
        "the device's clock is more than 12 hours from ours, so test certificates may not be valid there",
      );
    const [first, ...others] = Site.recipes(context);
    const servers: Site['servers'] = [await SpareServer.bind(context, first, profile.id)];
    for (const recipe of which === 'all' ? others : [])
      servers.push(await SpareServer.bind(context, recipe, profile.id));
    return new Site(context, profile, servers, await Site.homeFamily(context));
  }

  private static recipes({ dut }: JourneyContext): [ServerRecipe, ...ServerRecipe[]] {
    const [first, ...others] = dut.profile.certz.servers;
    if (!first) throw new NotTried('the profile describes no spare gRPC server (profile.certz.servers)');
    return [first, ...others];
  }

  private constructor(
    readonly context: JourneyContext,
    readonly profile: SslProfile,
    readonly servers: [SpareServer, ...SpareServer[]],
    readonly home: Family,
  ) {
    ({ dut: this.dut, check: this.check } = context);
  }

  get server(): SpareServer {
    return this.servers[0];
  }

  /** A family of the home key type that nothing trusts yet. */
  otherFamily(name = '2'): Promise<Family> {
    return familyOf(this.home.root.key.kind, name);
  }

  /** For a state that the rest of the journey builds on. */
  async requireServing({ servers: [certificate], clients: [identity] }: Family): Promise<void> {
    const isReady = ({ served, isAdmitted }: Knock): boolean => isAdmitted && served?.equals(certificate.der) === true;
    for (const server of this.servers) {
      const knock = await server.awaitKnock({ identity }, isReady);
      if (!isReady(knock))
        throw new CannotJudge(
          `the gRPC server ${server.name} does not work with its test profile: ${describeCertificate(knock.served)}; ${knock.detail}`,
        );
    }
  }

  awaitServed(certificate: Certificate, identity: Identity, server = this.server, call?: HarmlessCall): Promise<Knock> {
    return server.awaitKnock({ identity }, ({ served }) => served?.equals(certificate.der) === true, call);
  }

  async expectServed(
    check: Judge,
    certificate: Certificate,
    client: Identity,
    server = this.server,
    call?: HarmlessCall,
  ): Promise<boolean> {
    const { served, detail } = await this.awaitServed(certificate, client, server, call);
    const expected = `serial ${certificate.serialNumber.toUpperCase()}`;
    const isServed = served?.equals(certificate.der) === true;
    return check.holds(isServed, expected, isServed ? expected : served ? describeCertificate(served) : detail);
  }

  async admits(identity: Identity): Promise<boolean> {
    return (await this.server.awaitKnock({ identity }, ({ isAdmitted }) => isAdmitted)).isAdmitted;
  }

  async expectAdmitted(check: Judge, identity: Identity, server = this.server, call?: HarmlessCall): Promise<boolean> {
    const { isAdmitted, detail } = await server.awaitKnock({ identity }, (knock) => knock.isAdmitted, call);
    return check.holds(isAdmitted, 'admitted', isAdmitted ? 'admitted' : `refused: ${detail}`);
  }

  /** A bare close proves little, so the control has to be admitted right afterwards. */
  async expectRefused(
    check: Judge,
    identity: Identity,
    control: Identity,
    server = this.server,
    call?: HarmlessCall,
  ): Promise<boolean> {
    const { isAdmitted, detail } = await server.awaitKnock({ identity }, (knock) => !knock.isAdmitted, call);
    if (isAdmitted || (await server.knock({ identity: control }, call)).isAdmitted)
      return check.holds(!isAdmitted, 'refused', isAdmitted ? `admitted: ${detail}` : 'refused');
    check.skip('a trusted client was refused too, so the refusal proves nothing');
    return false;
  }

  /** Without that, who is admitted says nothing about the trust bundle. */
  verifiesClients(): Promise<boolean> {
    return (this.clientVerification ??= this.detectVerification());
  }

  private async detectVerification(): Promise<boolean> {
    if (this.dut.profile.certz.mutualTls === true) return true;
    const [stranger] = (await this.otherFamily('stranger')).clients;
    for (const identity of [undefined, stranger]) if (!(await this.server.knock({ identity })).isAdmitted) return true;
    return false;
  }

  async requireMutualTls(): Promise<void> {
    if (!(await this.verifiesClients())) throw new NotTried(NO_MUTUAL_TLS);
  }

  /** A check about who is admitted, which is skipped on a server that admits anyone. */
  async trustCheck(row: Requirement, subject?: string): Promise<Judge> {
    const check = this.check(row, subject);
    if (await this.verifiesClients()) return check;
    return {
      row: check.row,
      skip: (reason) => check.skip(reason),
      holds() {
        check.skip(NO_MUTUAL_TLS);
        return true;
      },
    };
  }

  /** Each service on each server. */
  async atEachDoor(visit: (door: string, server: SpareServer, call: HarmlessCall) => Promise<unknown>): Promise<void> {
    for (const server of this.servers)
      await Promise.all(ONE_CALL_PER_SERVICE.map((call) => visit(`${call.service} on ${server.name}`, server, call)));
  }
}
