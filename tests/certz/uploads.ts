// Sends a rotation of one of the shapes in upload-cases.ts.
import { orRefusal, RpcError } from '../../harness/clients/grpc/errors.js';
import { entitiesOf, type Edition, type Holding } from './editions.js';
import type { Site } from './site.js';
import type { CertzRotation } from './ssl-profile.js';
import type { Upload } from './upload-cases.js';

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
export async function stageUploads(
  site: Site,
  start: Holding,
  uploads: readonly Upload[],
): Promise<{ rotation: CertzRotation; holding: Holding } | RpcError> {
  const { profile } = site;
  let [rotation, holding]: [CertzRotation | undefined, Holding] = [undefined, start];
  for (const upload of uploads) {
    holding = after(holding, upload, start);
    const entities = await entitiesOf(site, holding, upload.slots);
    const open: CertzRotation | undefined = rotation;
    const answer: CertzRotation | RpcError = await orRefusal(
      open ? open.send(await profile.uploadOf(entities)).then(() => open) : profile.stage(entities),
    );
    if (answer instanceof RpcError) return answer;
    rotation = answer;
  }
  if (!rotation) throw new Error('a rotation needs an upload');
  return { rotation, holding };
}
