// A server certificate below three intermediates, which a client that has only the root can verify only if all are sent.
import { issue, type Identity } from '../../../harness/kit/certificates.js';
import { newIntermediate, SERVER_NAME, type Family } from './fixtures.js';
import { describeCertificate, type Knock } from './server.js';
import type { Site } from './site.js';

export interface Chain {
  leaf: Identity;
  /** The leaf's own issuer first. */
  issuers: Identity[];
}

export async function newChain({ root, servers }: Family): Promise<Chain> {
  const issuers: Identity[] = [];
  for (const level of [1, 2, 3]) issuers.unshift(await newIntermediate(issuers[0] ?? root, level));
  const contents = { usage: 'server', commonName: SERVER_NAME, dnsName: SERVER_NAME } as const;
  return { leaf: await issue(issuers[0] ?? root, servers[1].key, contents), issuers };
}

export const VERIFIES = 'a chain that leads to the root';

/** Resolves to VERIFIES, or else to what a client that has only the root meets. */
export async function verifyChain({ server, home }: Site, { leaf }: Chain): Promise<string> {
  const isVerified = ({ served }: Knock): boolean => served?.equals(leaf.der) === true;
  const knock = await server.awaitKnock({ identity: home.clients[0], root: home.root }, isVerified);
  return isVerified(knock) ? VERIFIES : knock.served ? describeCertificate(knock.served) : knock.detail;
}
