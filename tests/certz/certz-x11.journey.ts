import { isAccepted, skipping } from '../../harness/journey/acceptance.js';
import { journey } from '../../harness/journey/journey.js';
import { issue } from '../../harness/pki/x509.js';
import { withoutPkcs7 } from './dialect.js';
import { PACKINGS, serverEntity } from './entities.js';
import { keyFor, SERVER_NAME } from './fixtures.js';
import { judgeLinkedList, reportPacking } from './packings.js';
import { certz } from './requirements.js';
import { describeCertificate, type Knock } from './server.js';
import { Site } from './site.js';
import { finalizeOrThrow } from './ssl-profile.js';
import { loadSet } from './steps.js';

const { tls, trust } = certz;

export default journey(
  'Certz-X11',
  {
    title: 'Chains and bundle forms',
    needs: ['certz'],
    requirements: [tls.intermediatesServed, trust.linkedList, trust.otherPackings, trust.replaces],
  },
  async (context) => {
    const { check } = context;
    const site = await Site.open(context);
    const { home } = site;
    await judgeIntermediate(site);
    await skipping(check, [trust.linkedList, trust.otherPackings, trust.replaces], async () => {
      await site.requireMutualTls();
      await judgeLinkedList(site, await site.otherFamily('first'));
      await skipping(check, [trust.replaces], () => judgeReplacement(site));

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

/** A device that takes only one root goes from the other root to the home root. */
async function judgeReplacement(site: Site): Promise<void> {
  const { home, profile } = site;
  const other = await site.otherFamily();
  if (withoutPkcs7(await profile.dialect())) await site.moveTo(other);
  else await loadSet(site, { size: 2, roots: [home.root.der, other.root.der], first: home, last: other });
  await site.moveTo(home);
  await site.expectRefused(site.check(trust.replaces), other.clients[0], home.clients[0]);
}

async function judgeIntermediate({ check, home, profile, server }: Site): Promise<void> {
  const row = check(tls.intermediatesServed);
  const { root, servers, clients } = home;
  const intermediate = await issue(root, await keyFor(root.key.kind, 'intermediate'), {
    usage: 'ca',
    commonName: 'gnsi-conformance intermediate',
  });
  const leaf = await issue(intermediate, servers[1].key, {
    usage: 'server',
    commonName: SERVER_NAME,
    dnsName: SERVER_NAME,
  });
  const upload = profile.stageRoots([root.der], [serverEntity(leaf, intermediate)]);
  if (
    !(await isAccepted(
      row,
      upload.then(({ rotation }) => finalizeOrThrow(rotation)),
    ))
  )
    return;
  const isVerified = ({ served }: Knock): boolean => served?.equals(leaf.der) === true;
  const knock = await server.awaitKnock({ identity: clients[0], root }, isVerified);
  row.holds(
    isVerified(knock),
    'a chain that leads to the root',
    knock.served ? describeCertificate(knock.served) : knock.detail,
  );
}
