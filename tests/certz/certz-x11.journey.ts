import { asSetUp, isAccepted, journey, skipping, Unmet } from '../../harness/kit/journey.js';
import { certz } from './requirements.js';
import { judgeIntermediates, judgeSuccession } from './tools/bundle-tables.js';
import { newChain, VERIFIES, verifyChain } from './tools/chains.js';
import { withoutPkcs7 } from './tools/dialect.js';
import { PACKINGS, serverEntity } from './tools/entities.js';
import { judgeLinkedList, reportPacking } from './tools/packings.js';
import { Site } from './tools/site.js';

const { tls, trust } = certz;
const TRUST_ROWS = [trust.linkedList, trust.otherPackings, trust.replaces, trust.resumedRefused, trust.intermediate];

export default journey(
  'Certz-X11',
  { title: 'Chains and bundle forms', needs: ['certz'], requirements: [tls.intermediatesServed, ...TRUST_ROWS] },
  async (context) => {
    const { check } = context;
    const site = await Site.open(context);
    const { home } = site;
    await skipping(check, [tls.intermediatesServed], () => judgeChain(site));
    await skipping(check, TRUST_ROWS, async () => {
      await site.requireMutualTls();
      const listed = await site.otherFamily('first');
      const takesLists = await judgeLinkedList(site, listed);
      await skipping(check, [trust.replaces, trust.resumedRefused], async () => {
        const obstacle = withoutPkcs7(await site.profile.dialect());
        if (!obstacle) return judgeSuccession(site, takesLists ? listed.clients[0] : undefined);
        check(trust.resumedRefused).skip(obstacle);
        return judgeLoneReplacement(site);
      });
      await judgeIntermediates(site, takesLists);
      await site.moveTo(home);

      const other = await site.otherFamily('3');
      const roots = [home.root.der, other.root.der];
      const packings = {
        'roots linked by parent': [PACKINGS.linkedList(roots)],
        'roots concatenated in one node': [PACKINGS.pemInOneNode(roots)],
        'two bundles in one upload': roots.map((root) => PACKINGS.linkedList([root])),
      };
      for (const [subject, entities] of Object.entries(packings))
        await reportPacking(site, subject, entities, [home, other]);
    });
  },
);

/** A device that takes only one root goes from another root to the home root. */
async function judgeLoneReplacement(site: Site): Promise<void> {
  const { home } = site;
  const other = await site.otherFamily();
  await site.moveTo(other);
  await site.moveTo(home);
  await site.expectRefused(site.check(trust.replaces), other.clients[0], home.clients[0]);
}

async function judgeChain(site: Site): Promise<void> {
  const { check, home, profile } = site;
  const chain = await newChain(home);
  async function judge(when: string): Promise<boolean> {
    const found = await verifyChain(site, chain);
    return check(tls.intermediatesServed, when).holds(found === VERIFIES, VERIFIES, found);
  }
  const upload = profile.commit([serverEntity(chain.leaf, ...chain.issuers), await profile.bundleOf([home.root.der])]);
  if (!(await isAccepted(check(tls.intermediatesServed), upload)) || !(await judge('three intermediates'))) return;

  const staging = profile.stageRoots([home.root.der], [serverEntity(home.servers[0])]);
  await (await asSetUp(certz.rotate.clientKey, 'a further upload', staging)).rotation.abandon('half-close');
  if (!(await site.awaitServed(chain.leaf, home.clients[0])).served?.equals(chain.leaf.der))
    throw new Unmet(certz.rotate.rollbackOnHalfClose, {
      subject: 'after half-close',
      expected: 'the earlier certificate is served',
      actual: 'it is not',
    });
  await judge('after a rollback');
}
