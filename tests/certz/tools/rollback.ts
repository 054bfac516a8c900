// Abandoned rotations, after which the earlier certificate and bundle have to be back.
import { status } from '@grpc/grpc-js';
import { answerText, orRefusal, RpcError } from '../../../harness/kit/grpc.js';
import type { JourneyContext, Requirement } from '../../../harness/kit/journey.js';
import { ExistingEntity_EntityType as EntityType } from '../../../proto/gen/gnsi/certz_pb.js';
import { certz } from '../requirements.js';
import { brokenEntity, existingEntity, serverEntity } from './entities.js';
import { familyOf, type Family } from './fixtures.js';
import { Site } from './site.js';
import { unusedProfileId, type CertzRotation } from './ssl-profile.js';
import { requireKeyType, withEachKeyType } from './steps.js';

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

/** Certz-3.2 and Certz-5.2: the answer to the upload is only reported, but the old state has to return. */
export async function tryForeign(
  context: JourneyContext,
  row: Requirement,
  what: 'certificate' | 'bundle',
): Promise<void> {
  const { rollbackOnCancel, rollbackOnError } = certz.rotate;
  const site = await Site.open(context);
  await withEachKeyType(site, [row, rollbackOnCancel, rollbackOnError], async (kind) => {
    const [old, foreign] = [await familyOf(kind, '1'), await familyOf(kind, '2')];
    for (const ending of [rollbackOnCancel, rollbackOnError]) {
      await requireKeyType(site, old);
      const rotation = await orRefusal(
        what === 'certificate'
          ? site.profile.stage([serverEntity(foreign.servers[0])])
          : site.profile.stageRoots([foreign.root.der]).then((staged) => staged.rotation),
      );
      if (ending === rollbackOnCancel) site.check(row, kind).observe(answerText(rotation));
      const abandoned = what === 'bundle' ? foreign : undefined;
      if (rotation instanceof RpcError) {
        site.check(rollbackOnCancel, kind).doesNotApply('the upload was rejected, so there was nothing to cancel');
        return judgeRollback(site, rollbackOnError, kind, old, abandoned);
      }
      await (abandoned ? site.admits(foreign.clients[0]) : site.awaitServed(foreign.servers[0], old.clients[0]));
      if (ending === rollbackOnCancel) await rotation.abandon();
      else if (!(await provokeError(site, rotation))) continue;
      await judgeRollback(site, ending, kind, old, abandoned);
    }
    return undefined;
  });
}
