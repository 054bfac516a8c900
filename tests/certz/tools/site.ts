import { status } from '@grpc/grpc-js';
import type { Certificate, Identity } from '../../../harness/kit/certificates.js';
import type { Dut } from '../../../harness/kit/device.js';
import { ONE_CALL_PER_SERVICE, type HarmlessCall } from '../../../harness/kit/grpc.js';
import {
  NotTried,
  orSkip,
  Skip,
  Unmet,
  type Checker,
  type JourneyContext,
  type Judge,
  type Requirement,
} from '../../../harness/kit/journey.js';
import { certz } from '../requirements.js';
import { familyOf, type Family } from './fixtures.js';
import { findHosting, lackOfSpares, rotatableProfile, type Hosting, type Servers } from './hosting.js';
import { findOpenness } from './openness.js';
import { describeCertificate, type Knock, type Server } from './server.js';
import { NoSpareServer } from './spare-servers.js';
import type { SslProfile } from './ssl-profile.js';

/** The safe frame for certz: a profile that is filled and finalized, and the servers that present it. */
export class Site {
  readonly dut: Dut;
  readonly check: Checker;

  /** Serves the home family's certificate a, and trusts its root. If that does not work, its row is charged once. */
  static async open(context: JourneyContext, which: 'one' | 'all' = 'one'): Promise<Site> {
    const known = context.dut.memory.keep<{ obstacle?: Unmet; rotates?: true }>(Site, () => ({}));
    if (known.obstacle) throw known.obstacle;
    try {
      const hosting = await findHosting(context);
      await hosting.profile.setUp(await hosting.profile.homeFamily());
      const site = await Site.on(context, hosting, which);
      await site.requireServing(site.home, site.profile.standing === 'scratch' ? certz.profile.bind : undefined);
      if (!known.rotates) await site.requireRotation();
      known.rotates = true;
      return site;
    } catch (error) {
      if (error instanceof Unmet) known.obstacle = error;
      // Only now is it known that the profile in use has to be rotated in place.
      const wasFirstTry = error instanceof NoSpareServer && error.message === lackOfSpares(context.dut).reason;
      if (wasFirstTry) return Site.open(context, which);
      throw error;
    }
  }

  /** For a journey that has filled the profile itself, with the home family's certificate a and root. */
  static async on(context: JourneyContext, hosting: Hosting, which: 'one' | 'all' = 'one'): Promise<Site> {
    const home = await hosting.profile.homeFamily();
    return new Site(context, hosting.profile, await hosting.serve(which, home), home);
  }

  private constructor(
    readonly context: JourneyContext,
    readonly profile: SslProfile,
    readonly servers: Servers,
    readonly home: Family,
  ) {
    ({ dut: this.dut, check: this.check } = context);
  }

  get server(): Server {
    return this.servers[0];
  }

  /** Other servers, or another profile. It binds nothing. */
  on(servers: Servers, profile = this.profile): Site {
    return new Site(this.context, profile, servers, this.home);
  }

  /** A family of the home key type that nothing trusts yet. */
  otherFamily(name = '2'): Promise<Family> {
    return familyOf(this.home.root.key.kind, name);
  }

  /** Moves to the family's certificate a and its root, for the journey to build on. */
  async moveTo(family: Family): Promise<void> {
    await this.profile.setUp(family);
    await this.requireServing(family);
  }

  /** `row` is charged if the certificate is not served. */
  async requireServing(
    { servers: [certificate], clients: [identity] }: Family,
    row = certz.rotate.clientKey,
  ): Promise<void> {
    const isServed = ({ served }: Knock): boolean => served?.equals(certificate.der) === true;
    for (const server of this.servers) {
      const knock = await server.awaitKnock({ identity }, (result) => isServed(result) && result.isAdmitted);
      const subject = `a finalized profile on ${server.label}`;
      if (!isServed(knock)) {
        const actual = knock.served ? 'another certificate is served' : knock.detail;
        const isLaggard = server !== this.server && row === certz.rotate.clientKey;
        throw new Unmet(isLaggard ? certz.rotate.allServices : row, {
          subject,
          expected: 'its certificate is served',
          actual,
        });
      }
      if (knock.isAdmitted) continue;
      if ((await this.dut.clock.tryNow()) === undefined)
        throw new NotTried(
          `a test client is refused, perhaps because the device's clock, which cannot be read, is wrong: ${knock.detail}`,
        );
      throw new Unmet(certz.trust.clientAdmitted, {
        subject,
        expected: 'a client of its root is admitted',
        actual: knock.detail,
      });
    }
  }

  /** Most rows build on a second upload taking effect. */
  private async requireRotation(): Promise<void> {
    const { home } = this;
    const first = this.on([this.server]);
    await first.moveTo({ ...home, servers: [home.servers[1], home.servers[0]] });
    await first.moveTo(home);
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
    return judgeServed(check, certificate, await this.awaitServed(certificate, client, server, call));
  }

  async admits(identity: Identity): Promise<boolean> {
    return (await this.server.awaitKnock({ identity }, ({ isAdmitted }) => isAdmitted)).isAdmitted;
  }

  async expectAdmitted(check: Judge, identity: Identity, server = this.server, call?: HarmlessCall): Promise<boolean> {
    const { isAdmitted, detail } = await server.awaitKnock({ identity }, (knock) => knock.isAdmitted, call);
    return check.holds(isAdmitted, 'admitted', isAdmitted ? 'admitted' : `refused: ${detail}`);
  }

  /** A bare close proves little, so the control has to fare better right afterwards. */
  async expectRefused(
    check: Judge,
    identity: Identity,
    control: Identity,
    server = this.server,
    call?: HarmlessCall,
  ): Promise<boolean> {
    const isRefused = ({ isAdmitted, code }: Knock): boolean => !isAdmitted || code === status.PERMISSION_DENIED;
    // Such an answer serves nobody, and a device may give it before it looks at the caller.
    const isMoot = ({ code }: Knock): boolean => call !== undefined && code === status.UNIMPLEMENTED;
    const knock = await server.awaitKnock({ identity }, (result) => isRefused(result) || isMoot(result), call);
    if (isMoot(knock)) return true;
    if (!isRefused(knock)) return check.holds(false, 'refused', `admitted: ${knock.detail}`);
    const { isAdmitted, code } = await server.knock({ identity: control }, call);
    if (isAdmitted && code !== knock.code) return check.holds(true, 'refused', 'refused');
    check.skip('a trusted client was refused too, so the refusal proves nothing');
    return false;
  }

  /** Why who is admitted says nothing about the trust bundle, if the server admits anyone. */
  openness(): Promise<Skip | undefined> {
    return this.dut.memory.once(findOpenness, async () => {
      const [stranger] = (await this.otherFamily('stranger')).clients;
      return findOpenness(this.dut, this.server, this.home.clients[0], stranger);
    });
  }

  async requireMutualTls(): Promise<void> {
    const openness = await this.openness();
    if (openness) throw openness;
  }

  /** A check about who is admitted. On a server that admits anyone it is skipped, and the result is undefined. */
  async trustCheck(row: Requirement, subject?: string): Promise<Judge | undefined> {
    const [check, openness] = [this.check(row, subject), await this.openness()];
    if (!openness) return check;
    check.skip(openness);
    return undefined;
  }

  /** Like `expectAdmitted`, and true where that would say nothing. */
  async expectTrusted(
    row: Requirement,
    subject: string,
    identity: Identity,
    server = this.server,
    call?: HarmlessCall,
  ): Promise<boolean> {
    const check = await this.trustCheck(row, subject);
    return !check || this.expectAdmitted(check, identity, server, call);
  }

  /** Each service on each server. */
  async atEachDoor(visit: (door: string, server: Server, call: HarmlessCall) => Promise<unknown>): Promise<void> {
    for (const server of this.servers)
      await Promise.all(ONE_CALL_PER_SERVICE.map((call) => visit(`${call.service} on ${server.label}`, server, call)));
  }
}

export function judgeServed(check: Judge, certificate: Certificate, { served, detail }: Knock): boolean {
  const expected = `serial ${certificate.serialNumber.toUpperCase()}`;
  const isServed = served?.equals(certificate.der) === true;
  return check.holds(isServed, expected, isServed ? expected : served ? describeCertificate(served) : detail);
}

/** For a journey that can judge the answers to its uploads even where no server presents them. */
export async function siteOrProfile(
  context: JourneyContext,
): Promise<{ site: Site | Skip; profile: SslProfile; home: Family }> {
  const site = await orSkip(Site.open(context));
  if (!(site instanceof Skip)) return { site, profile: site.profile, home: site.home };
  const profile = await rotatableProfile(context);
  const home = await profile.homeFamily();
  await profile.setUp(home);
  return { site, profile, home };
}
