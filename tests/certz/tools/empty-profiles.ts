// No RPC reads a profile, so what a new one holds shows only in a copy of it.
import { answerText, orRefusal, RpcError } from '../../../harness/kit/grpc.js';
import { ConnectionError } from '../../../harness/kit/journey.js';
import { ENTITY_TYPES } from '../cases/copy-cases.js';
import { certz } from '../requirements.js';
import { existingEntity, type Entity } from './entities.js';
import type { Site } from './site.js';
import { SslProfile } from './ssl-profile.js';
import { visitOnce, type Cell, type Expectation } from './visits.js';

const { startsEmpty } = certz.profile;

/** `filled` is the control: it has each entity. */
export async function judgeEmpty(
  site: Site,
  usual: Expectation,
  fresh: Record<string, SslProfile>,
  filled: SslProfile,
): Promise<void> {
  const { check, server, context } = site;
  const unbound = await SslProfile.add(context);
  for (const [slot, type] of Object.entries(ENTITY_TYPES)) {
    if (await unbound.offer(existingEntity(filled.id, type))) {
      check(startsEmpty, slot).doesNotApply('no such entity can be copied');
      continue;
    }
    for (const [subject, { id }] of Object.entries(fresh)) {
      const row = check(startsEmpty, `the ${slot} of ${subject}`);
      const rejection = await unbound.offer(existingEntity(id, type));
      if (rejection) row.holds(true, 'nothing to copy', answerText(rejection));
      else if (server.kind !== 'spare')
        row.skip('a copy is accepted, and only a spare server can be given what may be nothing');
      else {
        const sign = await signOf(site, usual, existingEntity(id, type));
        if (sign) row.holds(false, 'nothing to copy', `${sign.name}: ${sign.actual}`);
        else row.doesNotApply('a copy is accepted, and shows nothing');
      }
    }
  }
}

/** An empty entity may stop the server, turn anyone away or let anyone in. What else changes shows that it is not empty. */
async function signOf(site: Site, usual: Expectation, copy: Entity): Promise<Cell | undefined> {
  const [stranger] = (await site.otherFamily('stranger')).clients;
  const rotation = await orRefusal(site.profile.stage([copy]));
  if (rotation instanceof RpcError) return undefined;
  const look = async (): Promise<Cell | undefined> => {
    const wrong = (await visitOnce(site, usual)).filter(({ held }) => !held);
    const { served, isAdmitted: admitsAnyone } = await site.server.knock({ identity: stranger });
    return wrong.find(({ aspect, expected }) =>
      aspect === 'certificate' ? served : expected === 'refused' && !admitsAnyone,
    );
  };
  const sign = await look().catch((error: unknown) => {
    if (error instanceof ConnectionError) return undefined;
    throw error;
  });
  await rotation.abandon();
  await site.moveTo(site.home);
  return sign;
}
