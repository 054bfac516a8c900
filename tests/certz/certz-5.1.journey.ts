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
    const { check } = context;
    const site = await Site.open(context);
    const { profile } = site;
    await site.requireMutualTls();

    await withEachKeyType(site, [trust.linkedList, ...BUNDLE_ROWS], async (kind) => {
      // 1. Start with a certificate and a bundle of one CA, sent as a linked list if the device takes that.
      const [old, added] = [await familyOf(kind, '1'), await familyOf(kind, '2')];
      await requireKeyType(site, await familyOf(kind, 'first'));
      if (!(await judgeLinkedList(site, old))) await site.moveTo(old);

      await skipping(check, BUNDLE_ROWS, async () => {
        // 2. A client of a second CA is not admitted yet.
        if ((await site.server.knock({ identity: added.clients[0] })).isAdmitted)
          throw restingOn(trust.replaces, 'a root of an earlier bundle is still trusted');

        // 3. Upload a bundle of both, without a certificate. A device that takes only one root is moved to the new one.
        const families = withoutPkcs7(await profile.dialect()) ? [added] : [old, added];
        const roots = families.map(({ root }) => root.der);
        const alone = check(rotate.partialUpload, `${kind}: a bundle alone`);
        const { rotation } = await requireAccepted(alone, profile.stageRoots(roots));

        // 4. Probe: note whether their clients are admitted already.
        const wasLive = await admitsClientsOf(site, families);

        // 5. Finalize.
        await requireAccepted(alone, finalizeOrThrow(rotation));

        // 6. Their clients are admitted, and were at the probe. The server's certificate is as it was.
        if (!(await admitsClientsOf(site, families))) {
          await loadSet(site, { size: roots.length, roots, first: old, last: added });
          alone.holds(
            false,
            'its clients are admitted',
            'they are refused, unless a certificate comes with the bundle',
          );
          throw restingOn(rotate.partialUpload, 'a bundle alone has no effect');
        }
        check(rotate.liveBeforeFinalize, `${kind}: clients of the uploaded roots`).holds(
          wasLive,
          'admitted',
          wasLive ? 'admitted' : 'refused',
        );
        await site.expectServed(alone, old.servers[0], added.clients[0]);

        // 7. Report what the device makes of two roots in one node.
        const other = await familyOf(old.root.key.kind, '3');
        const packed = PACKINGS.pemInOneNode([added.root.der, other.root.der]);
        await reportPacking(site, `${kind}: roots concatenated in one node`, [packed], [added, other]);
      });
    });
  },
);

async function admitsClientsOf(site: Site, families: readonly Family[]): Promise<boolean> {
  for (const { clients } of families) if (!(await site.admits(clients[0]))) return false;
  return true;
}
