import { orRefusal, RpcError } from '../../harness/clients/grpc/errors.js';
import { journey } from '../../harness/journey/journey.js';
import { PACKINGS } from './entities.js';
import { familyOf, KEY_TYPES, type Family } from './fixtures.js';
import { judgeLinkedList, reportPacking } from './packings.js';
import { certz } from './requirements.js';
import { Site } from './site.js';
import { finalizeOrThrow } from './ssl-profile.js';

const { rotate, trust } = certz;

export default journey(
  'Certz-5.1',
  {
    title: 'Trust bundle rotation',
    needs: ['certz'],
    requirements: [trust.linkedList, rotate.liveBeforeFinalize, rotate.partialUpload, trust.otherPackings],
  },
  async (context) => {
    const site = await Site.open(context);
    await site.requireMutualTls();
    for (const kind of KEY_TYPES) {
      const [old, added] = [await familyOf(kind, '1'), await familyOf(kind, '2')];
      const rejection = await orRefusal(site.profile.fill(added.servers[0], [added.root.der]));
      if (rejection instanceof RpcError) context.check(trust.linkedList, kind).skip(rejection.message);
      else if (await judgeLinkedList(site, old)) await addRoot(site, old, added, kind);
    }
    for (const row of [rotate.liveBeforeFinalize, rotate.partialUpload, trust.otherPackings])
      context.check(row).otherwiseSkip('the first bundle could not be loaded');
  },
);

async function addRoot(site: Site, old: Family, added: Family, kind: string): Promise<void> {
  const { check } = site;
  const roots = [old.root.der, added.root.der];
  await reportPacking(site, `${kind}: roots concatenated in one node`, [PACKINGS.pemInOneNode(roots)], [old, added]);
  if (
    !(await site.expectRefused(
      check(trust.linkedList, `${kind}: a client of another root`),
      added.clients[0],
      old.clients[0],
    ))
  )
    return;

  const { rotation } = await site.profile.stageRoots(roots);
  for (const [which, { clients }] of Object.entries({ added, earlier: old })) {
    await site.expectAdmitted(check(rotate.liveBeforeFinalize, `${kind}: a client of the ${which} root`), clients[0]);
  }
  await finalizeOrThrow(rotation);
  if (!(await site.admits(added.clients[0])))
    return check(rotate.partialUpload, kind).skip('the finalized bundle is not in force');
  await site.expectServed(check(rotate.partialUpload, kind), old.servers[0], added.clients[0]);
}
