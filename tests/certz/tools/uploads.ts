// Sends a rotation of one of the shapes in upload-cases.ts.
import { orRefusal, RpcError } from '../../../harness/kit/grpc.js';
import type { Upload } from '../cases/upload-cases.js';
import { entitiesOf, type Edition, type Holding } from './editions.js';
import type { Entity } from './entities.js';
import type { Site } from './site.js';
import type { CertzRotation, SslProfile } from './ssl-profile.js';

interface Staged {
  rotation: CertzRotation;
  holding: Holding;
}

export function editionAfter(edition: Edition = 3): Edition {
  return ({ 1: 2, 2: 3, 3: 1 } as const)[edition];
}

/** What the profile holds after an upload, in a rotation that began with `start`. */
function after(holding: Holding, { slots, edition }: Upload, start: Holding): Holding {
  const editionOf = (now: Edition | undefined): Edition =>
    edition === 'next' ? editionAfter(now) : editionAfter(editionAfter(now));
  return { ...holding, ...Object.fromEntries(slots.map((slot) => [slot, editionOf(start[slot])])) };
}

/** Leaves the rotation open. Resolves to it and what the profile holds by then, or else to the device's rejection. */
export async function stageUploads(site: Site, start: Holding, uploads: readonly Upload[]): Promise<Staged | RpcError> {
  const { profile } = site;
  let staged: Staged | undefined;
  for (const upload of uploads) {
    const holding = after(staged?.holding ?? start, upload, start);
    const entities = await entitiesOf(site, holding, upload.slots);
    const rotation = await orRefusal(send(profile, entities, staged?.rotation));
    if (rotation instanceof RpcError) return rotation;
    staged = { rotation, holding };
  }
  if (!staged) throw new Error('a rotation needs an upload');
  return staged;
}

async function send(profile: SslProfile, entities: Entity[], open: CertzRotation | undefined): Promise<CertzRotation> {
  if (!open) return profile.stage(entities);
  await open.send(await profile.uploadOf(entities));
  return open;
}
