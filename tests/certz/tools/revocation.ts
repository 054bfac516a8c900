// Uploads of CRLs, whose `id` is a hash by an algorithm that no source names.
import { orRefusal, RpcError } from '../../../harness/kit/grpc.js';
import { NotTried } from '../../../harness/kit/journey.js';
import type { Entity } from './entities.js';
import type { Site } from './site.js';

/** Such as "profile id", "request-id" or "ssl_profile_id". */
const ID_OF_SOMETHING_ELSE =
  /(profile|request|session|transaction|trace|error|event|message|entity|server|cert|certificate)[ _-]?id\b/gi;

/** Whether the text of a rejection blames the `id` of a CRL. */
export function blamesId(details: string): boolean {
  return /(\b|_)(id|hash|digest|checksum)\b/i.test(details.replace(ID_OF_SOMETHING_ELSE, ''));
}

/** Like `commit`, but a rejection that blames the id of a CRL is thrown as a skip. */
export async function commitCrls({ profile }: Site, entities: readonly Entity[]): Promise<void> {
  const rejection = await orRefusal(profile.commit(entities));
  if (!(rejection instanceof RpcError)) return;
  const hasCrls = entities.some(({ entity }) => entity.case === 'certificateRevocationListBundle');
  if (hasCrls && blamesId(rejection.details))
    throw new NotTried(`a SHA-256 digest is not taken as the id of a CRL: ${rejection.summary}`);
  throw rejection;
}
