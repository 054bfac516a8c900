import { journey, requireAccepted, restingOn, skipping } from '../../harness/kit/journey.js';
import { certz } from './requirements.js';
import { withoutPkcs7 } from './tools/dialect.js';
import { PACKINGS } from './tools/entities.js';
import { familyOf, type Family } from './tools/fixtures.js';
import { judgeLinkedList, reportPacking } from './tools/packings.js';
import { Site } from './tools/site.js';
import { finalizeOrThrow } from './tools/ssl-profile.js';
import { loadSet, requireKeyType, withEachKeyType } from './tools/steps.js';

const { rotate, trust } = certz;

const BUNDLE_ROWS = [rotate.liveBeforeFinalize, rotate.partialUpload, trust.otherPackings];

export default journey(
  'Certz-5.1',
  {
    title: 'Trust bundle rotation',
    needs: ['certz'],
    requirements: [trust.linkedList, ...BUNDLE_ROWS],
  },
  async (context) => {
    const site = await Site.open(context);
    await site.requireMutualTls();
    await withEachKeyType(site, [trust.linkedList, ...BUNDLE_ROWS], async (kind) => {
      const [old, added] = [await familyOf(kind, '1'), await familyOf(kind, '2')];
      await requireKeyType(site, await familyOf(kind, 'first'));
      if (!(await judgeLinkedList(site, old))) await site.moveTo(old);
      await skipping(context.check, BUNDLE_ROWS, () => addRoot(site, old, added, kind));
    });
  },
);

async function addRoot(site: Site, old: Family, added: Family, kind: string): Promise<void> {
  const { check, profile } = site;
  if ((await site.server.knock({ identity: added.clients[0] })).isAdmitted)
    throw restingOn(trust.replaces, 'a root of an earlier bundle is still trusted');
  // A device that takes only one root is moved to the new one.
  const families = withoutPkcs7(await profile.dialect()) ? [added] : [old, added];
  const roots = families.map(({ root }) => root.der);
  async function areAdmitted(): Promise<boolean> {
    for (const { clients } of families) if (!(await site.admits(clients[0]))) return false;
    return true;
  }

  const alone = check(rotate.partialUpload, `${kind}: a bundle alone`);
  const { rotation } = await requireAccepted(alone, profile.stageRoots(roots));
  const wasLive = await areAdmitted();
  await requireAccepted(alone, finalizeOrThrow(rotation));
  if (!(await areAdmitted())) {
    await loadSet(site, { size: roots.length, roots, first: old, last: added });
    alone.holds(false, 'its clients are admitted', 'they are refused, unless a certificate comes with the bundle');
    throw restingOn(rotate.partialUpload, 'a bundle alone has no effect');
  }
  check(rotate.liveBeforeFinalize, `${kind}: clients of the uploaded roots`).holds(
    wasLive,
    'admitted',
    wasLive ? 'admitted' : 'refused',
  );
  await site.expectServed(alone, old.servers[0], added.clients[0]);

  const other = await familyOf(old.root.key.kind, '3');
  const packed = PACKINGS.pemInOneNode([added.root.der, other.root.der]);
  await reportPacking(site, `${kind}: roots concatenated in one node`, [packed], [added, other]);
}
