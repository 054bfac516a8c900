// The revocation cases as certificates, CRLs and expected admissions.
import { newCrl, type Identity } from '../../../harness/kit/certificates.js';
import { REVOCATION_CASES, type Ca, type CrlBundle, type RevocationCase } from '../cases/revocation-cases.js';
import { certz } from '../requirements.js';
import { withoutPkcs7 } from './dialect.js';
import { newClient, type Family } from './fixtures.js';
import type { Site } from './site.js';
import type { Expectation } from './visits.js';

/** Makes the `id` of a CRL. */
export type IdOf = (pem: string) => string;

type Client = RevocationCase & { identity: Identity };

export class CrlTable {
  /** A device that takes only one root has the middle CA alone, which is the home one. */
  static async of(site: Site): Promise<CrlTable> {
    const obstacle = withoutPkcs7(await site.profile.dialect());
    if (obstacle) site.check(certz.crl.revokedRefused, 'further CAs').skip(obstacle);
    const cas = new Map<Ca, Family>();
    if (!obstacle) cas.set('first', await site.otherFamily('first'));
    cas.set('middle', site.home);
    if (!obstacle) cas.set('last', await site.otherFamily());
    const clients: Client[] = [];
    for (const entry of REVOCATION_CASES) {
      const root = cas.get(entry.ca)?.root;
      if (root) clients.push({ ...entry, identity: await newClient(root, { serialNumber: entry.serialNumber }) });
    }
    return new CrlTable(cas, clients);
  }

  private constructor(
    readonly cas: ReadonlyMap<Ca, Family>,
    readonly clients: readonly Client[],
  ) {}

  get roots(): Buffer[] {
    return [...this.cas.values()].map(({ root }) => root.der);
  }

  /** One for each CA, but for the one that is left out. */
  crls(bundle: CrlBundle, leftOut?: Ca): Promise<string[]> {
    const entriesOf = (ca: Ca): Client[] =>
      this.clients.filter((client) => client.ca === ca && client.revokedBy.includes(bundle));
    return Promise.all(
      [...this.cas].filter(([ca]) => ca !== leftOut).map(([ca, { root }]) => newCrl(root, entriesOf(ca))),
    );
  }

  /** Without a bundle, all are admitted. */
  under(bundle: CrlBundle | undefined, isTried: (client: Client) => boolean = () => true): Expectation {
    const visitors = this.clients.filter(isTried).map(({ name, identity, revokedBy }) => ({
      name,
      identity,
      isWelcome: bundle === undefined || !revokedBy.includes(bundle),
      aspect: 'crls' as const,
    }));
    return { visitors, hasCrls: bundle !== undefined };
  }
}
