// What a new bundle does to the CAs of the one before, and bundles that hold intermediates.
import type { Identity } from '../../../harness/kit/certificates.js';
import { asSetUp, isAccepted, restingOn } from '../../../harness/kit/journey.js';
import { judgeTable } from '../../common/table.js';
import { SUCCESSIVE_BUNDLES, type Ca } from '../cases/bundle-cases.js';
import { namesakeOf } from '../cases/client-cases.js';
import { certz } from '../requirements.js';
import { withoutPkcs7 } from './dialect.js';
import { PACKINGS, serverEntity, type Entity } from './entities.js';
import { newClient, newIntermediate, sending } from './fixtures.js';
import { keepSession } from './resumption.js';
import type { Site } from './site.js';
import { unmetBy, visit } from './visits.js';

const { replaces, pkcs7, linkedList, intermediate } = certz.trust;

/** With a certificate, since an upload of a bundle alone is another row's business. */
function commit({ profile, home }: Site, bundle: Entity): Promise<void> {
  return profile.commit([serverEntity(home.servers[0]), bundle]);
}

/** `listed` is the client of a root that a list of one node has put in force, if one has. */
export async function judgeSuccession(site: Site, listed: Identity | undefined): Promise<void> {
  const { home, profile } = site;
  const [a, b, c] = [await site.otherFamily('3'), await site.otherFamily('2'), await site.otherFamily('10')];
  const namesake = await namesakeOf(b, (await site.otherFamily('stranger')).root.key);
  const authorities = { a: a.root, b: b.root, c: c.root, namesake };
  const clients = { a: a.clients[0], b: b.clients[0], c: c.clients[0], namesake: await newClient(namesake) };
  let earlier = listed ? [{ name: 'a client of the list before', identity: listed }] : [];
  let resume: ((subject: string) => Promise<void>) | undefined;

  for (const { name, cas } of SUCCESSIVE_BUNDLES) {
    if (!cas && !listed) continue;
    const roots = [home.root, ...(cas ?? []).map((ca) => authorities[ca])].map(({ der }) => der);
    const packingRow = cas ? pkcs7 : linkedList;
    await asSetUp(packingRow, name, commit(site, cas ? await profile.bundleOf(roots) : PACKINGS.linkedList(roots)));
    const present = (cas ?? []).map((ca: Ca) => ({ name: `a client of root ${ca}`, identity: clients[ca] }));
    const dropped = earlier.filter(({ identity }) => !present.some((client) => client.identity === identity));
    const cells = await visit(site, {
      visitors: [
        ...present.map((client) => ({ ...client, isWelcome: true })),
        ...dropped.map((client) => ({ ...client, isWelcome: false })),
      ],
    });
    const isRefusalWrong = cells.some(({ expected, held }) => expected === 'refused' && !held);
    const distrust = isRefusalWrong ? undefined : unmetBy(cells, packingRow, name);
    if (distrust) throw distrust;
    if (!judgeTable(site.check, replaces, name, cells))
      throw restingOn(replaces, 'a root of an earlier bundle is still trusted');
    await resume?.('a client whose root has been dropped since');
    resume = cas?.includes('c') ? await keepSession(site, clients.c) : undefined;
    earlier = present;
  }
}

/** In the proto's order: each certificate comes before its issuer. */
export async function judgeIntermediates(site: Site, takesLists: boolean): Promise<void> {
  const { home, profile, check } = site;
  const forms = {
    ...(!withoutPkcs7(await profile.dialect()) && { trust_bundle_pkcs7: (all: Buffer[]) => profile.bundleOf(all) }),
    ...(takesLists && { trust_bundle: (all: Buffer[]) => PACKINGS.linkedList(all) }),
  };
  for (const [form, pack] of Object.entries(forms)) {
    const upper = await newIntermediate(home.root);
    const lower = await newIntermediate(upper, 2);
    if (!(await isAccepted(check(intermediate, form), commit(site, await pack([lower.der, upper.der, home.root.der])))))
      continue;
    const visitors = Object.entries({
      'a client of the lower intermediate': await newClient(lower),
      'a client of the upper intermediate': await newClient(upper),
      'a client that sends both intermediates': sending(await newClient(lower), lower, upper),
    }).map(([name, identity]) => ({ name, identity, isWelcome: true }));
    judgeTable(site.check, intermediate, form, await visit(site, { visitors }));
  }
  check(intermediate).otherwiseSkip(
    restingOn(pkcs7, 'the device takes no form of bundle that can hold an intermediate'),
  );
}
