// Abandoned rotations, after which the earlier certificate and bundle have to be back.
import { status } from '@grpc/grpc-js';
import { orRefusal, RpcError } from '../../../harness/kit/grpc.js';
import type { Requirement } from '../../../harness/kit/journey.js';
import { ExistingEntity_EntityType as EntityType } from '../../../proto/gen/gnsi/certz_pb.js';
import { certz } from '../requirements.js';
import { brokenEntity, existingEntity } from './entities.js';
import type { Family } from './fixtures.js';
import type { Site } from './site.js';
import { unusedProfileId, type CertzRotation } from './ssl-profile.js';

/** The site has to serve `old` and trust only its root again, after an upload that brought in `abandoned`. */
export async function judgeRollback(
  site: Site,
  row: Requirement,
  subject: string,
  old: Family,
  abandoned?: Family,
): Promise<boolean> {
  const [client] = old.clients;
  if (!(await site.expectServed(site.check(row, `${subject}: the certificate`), old.servers[0], client))) return false;
  if (!(await site.expectTrusted(row, `${subject}: an earlier client`, client))) return false;
  if (!abandoned || (await site.openness())) return true;
  return site.expectRefused(site.check(row, `${subject}: a client of the upload`), abandoned.clients[0], client);
}

/** Makes the device end the rotation with an error. Resolves to whether it did. */
export async function provokeError({ profile, check }: Site, rotation: CertzRotation): Promise<boolean> {
  // A device that stores whatever it is sent still has to refuse the first.
  for (const entity of [existingEntity(unusedProfileId(), EntityType.CERTIFICATE_CHAIN), brokenEntity()]) {
    const answer = await orRefusal(rotation.send(await profile.uploadOf([entity])));
    if (answer instanceof RpcError && answer.code !== status.OK) return true;
    if (answer instanceof RpcError) break;
  }
  await rotation.abandon();
  check(certz.rotate.rollbackOnError).skip(
    'the device refuses neither an unknown source nor unparsable PEM, so no error could be provoked',
  );
  return false;
}

/** Ends the rotation in the way that `row` is about: by a cancel or by an error. Resolves to whether it could. */
export async function tearDown(site: Site, rotation: CertzRotation, row: Requirement): Promise<boolean> {
  if (row === certz.rotate.rollbackOnError) return provokeError(site, rotation);
  await rotation.abandon();
  return true;
}

/** A rejected upload has ended its rotation with an error. */
export async function judgeRejectedUpload(site: Site, subject: string, old: Family, abandoned?: Family): Promise<void> {
  const { rollbackOnCancel, rollbackOnError } = certz.rotate;
  site.check(rollbackOnCancel, subject).doesNotApply('the upload was rejected, so there was nothing to cancel');
  await judgeRollback(site, rollbackOnError, subject, old, abandoned);
}
