import { isAccepted } from '../../harness/journey/acceptance.js';
import { journey } from '../../harness/journey/journey.js';
import { issue } from '../../harness/pki/x509.js';
import { PACKINGS, serverEntity } from './entities.js';
import { keyFor, SERVER_NAME } from './fixtures.js';
import { judgeLinkedList, reportPacking } from './packings.js';
import { certz } from './requirements.js';
import { Site } from './site.js';
import { describeCertificate, type Knock } from './spare-server.js';
import { finalizeOrThrow } from './ssl-profile.js';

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
    const { home, profile } = site;
    await judgeIntermediate(site);
    await site.requireMutualTls();

    const other = await site.otherFamily();
    const roots = [home.root.der, other.root.der];
    const packings = {
      'roots linked by parent': [PACKINGS.linkedList(roots)],
      'roots concatenated in one node': [PACKINGS.pemInOneNode(roots)],
      'two bundles in one upload': roots.map((root) => PACKINGS.linkedList([root])),
    };
    for (const [subject, entities] of Object.entries(packings))
      await reportPacking(site, subject, entities, [home, other]);

    await profile.fill(home.servers[0], roots);
    if (!(await site.admits(other.clients[0]))) check(trust.replaces).skip('the second root never was trusted');
    else {
      await finalizeOrThrow((await profile.stageRoots([home.root.der])).rotation);
      await site.expectRefused(check(trust.replaces), other.clients[0], home.clients[0]);
    }

    await judgeLinkedList(site, await site.otherFamily('first'));
  },
);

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
  if (!(await isAccepted(row, profile.commit([serverEntity(leaf, intermediate)])))) return;
  const isVerified = ({ served }: Knock): boolean => served?.equals(leaf.der) === true;
  const knock = await server.awaitKnock({ identity: clients[0], root }, isVerified);
  row.holds(
    isVerified(knock),
    'a chain that leads to the root',
    knock.served ? describeCertificate(knock.served) : knock.detail,
  );
}
