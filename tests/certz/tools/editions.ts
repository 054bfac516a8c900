// Three editions of each entity of a profile, any of which a handshake tells from the others. All admit the home client,
// so the suite keeps its way in whichever a faulty device leaves in force.
import { memoized } from '../../../harness/kit/basics.js';
import { issue, newCrl, type Identity, type TlsKeyKind } from '../../../harness/kit/certificates.js';
import { crlEntity, serverEntity, type Entity } from './entities.js';
import { familyOf, newClient, SERVER_NAME, type Family } from './fixtures.js';
import type { Site } from './site.js';
import { visit, type Cell, type Expectation } from './visits.js';

export type Edition = 1 | 2 | 3;

/**
 * What a profile holds. Bundle n has the home root and root n. The CRLs n revoke client n of the home root.
 * Without `bundle`, it has the home root alone, and only its certificate is looked at.
 */
export interface Holding {
  certificate: Edition;
  bundle?: Edition;
  crls?: Edition;
}

export type Slot = keyof Holding;

export function whole(edition: Edition): Holding {
  return { certificate: edition, bundle: edition, crls: edition };
}

const EDITIONS = [1, 2, 3] as const;
/** Families that other journeys have anyway, since an RSA root is costly. */
const GUESTS = { 1: '2', 2: '3', 3: 'first' };

const materialOf = memoized(
  async (kind: TlsKeyKind, edition: Edition): Promise<{ server: Identity; guest: Family; revoked: Identity }> => {
    const home = await familyOf(kind, '1');
    const { key } = home.servers[edition === 2 ? 0 : 1];
    return {
      server: await issue(home.root, key, { usage: 'server', commonName: SERVER_NAME, dnsName: SERVER_NAME }),
      guest: await familyOf(kind, GUESTS[edition]),
      revoked: await newClient(home.root),
    };
  },
);

export async function serverOf({ home }: Site, edition: Edition): Promise<Identity> {
  return (await materialOf(home.root.key.kind, edition)).server;
}

/** Some devices want one CRL for each trusted CA and no other, so the CRLs always match the holding's bundle. */
export async function entitiesOf(
  site: Site,
  { certificate, bundle, crls }: Holding,
  slots: readonly Slot[] = ['certificate', 'bundle', 'crls'],
): Promise<Entity[]> {
  const { root } = site.home;
  const guests = bundle ? [(await materialOf(root.key.kind, bundle)).guest.root] : [];
  const entities: Entity[] = [];
  for (const slot of slots) {
    if (slot === 'certificate') entities.push(serverEntity(await serverOf(site, certificate)));
    else if (slot === 'bundle') entities.push(await site.profile.bundleOf([root, ...guests].map(({ der }) => der)));
    else if (crls) {
      const { revoked } = await materialOf(root.key.kind, crls);
      entities.push(
        crlEntity(await Promise.all([newCrl(root, [revoked]), ...guests.map((guest) => newCrl(guest, []))])),
      );
    }
  }
  return entities;
}

export async function effectsOf(site: Site, { certificate, bundle, crls }: Holding): Promise<Expectation> {
  const visitors: Expectation['visitors'][number][] = [];
  for (const edition of EDITIONS) {
    const { guest, revoked } = await materialOf(site.home.root.key.kind, edition);
    if (bundle)
      visitors.push({
        name: `a client of bundle ${edition}`,
        identity: guest.clients[0],
        isWelcome: bundle === edition,
      });
    if (crls)
      visitors.push({
        name: `the client that CRL ${edition} revokes`,
        identity: revoked,
        isWelcome: crls !== edition,
        aspect: 'crls',
      });
  }
  return { served: await serverOf(site, certificate), visitors, hasCrls: crls !== undefined, isServedOnly: !bundle };
}

/** Each entity, by its effect on each server of the site. */
export async function lookFor(site: Site, holding: Holding): Promise<Cell[]> {
  return visit(site, await effectsOf(site, holding));
}

export function describeHolding({ certificate, bundle, crls }: Holding): string {
  return [`certificate ${certificate}`, bundle && `bundle ${bundle}`, crls && `CRL ${crls}`].filter(Boolean).join(', ');
}
