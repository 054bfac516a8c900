// Where test certificates go: on spare servers if there can be any, or else on the management server.
import { BACKDATING_MS } from '../../../harness/kit/certificates.js';
import type { Dut } from '../../../harness/kit/device.js';
import { CannotJudge, NotTried, orSkip, Skip, Unmet, type JourneyContext } from '../../../harness/kit/journey.js';
import { learnDialect, type Dialect } from './dialect.js';
import type { Family } from './fixtures.js';
import { Management } from './management.js';
import type { Server } from './server.js';
import { bindSpare, NoSpareServer } from './spare-servers.js';
import { SslProfile } from './ssl-profile.js';

export const NO_BINDING = 'the profile has no way to bind an SSL profile (profile.certz.management.bind)';

export type Servers = [Server, ...Server[]];

/** A profile that a journey may rotate, and the way to have it served. */
export interface Hosting {
  profile: SslProfile;
  /** The profile has to serve the family's certificate a and trust its root by then. */
  serve(which: 'one' | 'all', family: Family): Promise<Servers>;
}

/** Why there is no spare server, if that is known. */
export function lackOfSpares({ profile, memory }: Dut): { reason?: string } {
  const reason = 'the profile describes no spare gRPC server (profile.certz.servers)';
  return memory.keep(lackOfSpares, () => (profile.certz.servers.length === 0 ? { reason } : {}));
}

/** A scratch profile or, where none can be added, the one in use. For a journey that needs no handshake. */
export async function rotatableProfile(context: JourneyContext): Promise<SslProfile> {
  const scratch = await orSkip(SslProfile.add(context));
  return scratch instanceof Skip ? (await inPlace(context, scratch)).profile : scratch;
}

/** It may be known although no profile can be rotated any more. */
export async function dialectOf(context: JourneyContext): Promise<Dialect> {
  const dialect = await context.dut.memory.once<Dialect | Unmet>(learnDialect, async () =>
    (await rotatableProfile(context)).dialect(),
  );
  if (dialect instanceof Unmet) throw dialect;
  return dialect;
}

export async function findHosting(context: JourneyContext): Promise<Hosting> {
  const { dut } = context;
  await requireNearClock(dut);
  const lack = lackOfSpares(dut);
  const { management: recipe, servers: recipes } = dut.profile.certz;
  const early = lack.reason === undefined ? undefined : await Management.open(context, lack.reason);
  if (lack.reason !== undefined && recipe && !recipe.bind) return inPlace(context, new NotTried(lack.reason));
  const profile = await orSkip(SslProfile.add(context));
  if (profile instanceof Skip) return inPlace(context, profile);

  async function onSpares(which: 'one' | 'all', id: string): Promise<Server[]> {
    const servers: Server[] = [];
    try {
      for (const spare of recipes.slice(0, which === 'one' ? 1 : undefined))
        servers.push(await bindSpare(context, spare, id));
    } catch (error) {
      if (!(error instanceof NoSpareServer) || servers.length > 0) throw error;
      lack.reason = `${error.message} (profile.certz.servers)`;
    }
    return servers;
  }

  return {
    profile,
    async serve(which, { servers, clients }) {
      const [first, ...others] = early ? [] : await onSpares(which, profile.id);
      if (first) return [first, ...others];
      const management = early ?? (await Management.open(context, lack.reason ?? ''));
      if (recipe && !recipe.bind) throw new NoSpareServer(lack.reason ?? '');
      await management.bind(profile.id, servers[0], clients[0]);
      return [management.server];
    },
  };
}

/** `because` is why no scratch profile will do. */
async function inPlace(context: JourneyContext, because: Skip): Promise<Hosting> {
  const management = await Management.open(context, because.message);
  return { profile: await management.takeOver(), serve: () => Promise.resolve([management.server]) };
}

export async function requireNearClock({ clock }: Dut): Promise<void> {
  const skewMs = Number(await clock.estimate()) / 1e6 - Date.now();
  if (Math.abs(skewMs) > BACKDATING_MS / 2)
    throw new CannotJudge(
      "the device's clock is more than 12 hours from ours, so test certificates may not be valid there",
    );
}
