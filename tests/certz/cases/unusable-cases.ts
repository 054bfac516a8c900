// Entities that no TLS server could use. Each goes into an upload beside good ones of the other types.
import { generateKeyPairSync } from 'node:crypto';
import type { POSITIONS } from '../tools/answers.js';
import { brokenEntity, chainOf, crlEntity, entityOf, nodeOf, serverEntity, type Entity } from '../tools/entities.js';
import type { Family } from '../tools/fixtures.js';

export interface UnusableCase {
  name: string;
  replaces: 'certificate' | 'bundle' | 'crls';
  position: (typeof POSITIONS)[number];
  /** `crl` is a good one of the family's root. */
  entity: (family: Family, crl: string) => Entity;
}

const garbage = (label: string): string => `-----BEGIN ${label}-----\nbm9uc2Vuc2U=\n-----END ${label}-----\n`;
const mismatched = ({ servers: [a, b] }: Family): Entity => serverEntity({ ...a, key: b.key });

export const UNUSABLE_CASES: UnusableCase[] = [
  { name: "a certificate with another's key", replaces: 'certificate', position: 'first', entity: mismatched },
  { name: "a certificate with another's key", replaces: 'certificate', position: 'last', entity: mismatched },
  {
    name: 'a certificate with a key of another type',
    replaces: 'certificate',
    position: 'middle',
    entity: ({ servers: [a] }) => {
      const pem = generateKeyPairSync('ed25519').privateKey.export({ type: 'pkcs8', format: 'pem' }).toString();
      return serverEntity({ ...a, key: { ...a.key, pem } });
    },
  },
  { name: 'an unparsable certificate', replaces: 'certificate', position: 'middle', entity: brokenEntity },
  {
    name: 'an unparsable key',
    replaces: 'certificate',
    position: 'first',
    entity: ({ servers: [a] }) => serverEntity({ ...a, key: { ...a.key, pem: garbage('PRIVATE KEY') } }),
  },
  {
    name: 'a certificate without a key',
    replaces: 'certificate',
    position: 'middle',
    // Not for a key that the profile has had, which a device may know.
    entity: ({ clients }) => chainOf(nodeOf(clients[0].pem)),
  },
  {
    name: 'an unparsable trust bundle',
    replaces: 'bundle',
    position: 'middle',
    entity: () => entityOf({ case: 'trustBundlePkcs7', value: { pkcs7Block: garbage('PKCS7') } }),
  },
  {
    name: 'an unparsable CRL after a good one',
    replaces: 'crls',
    position: 'last',
    entity: (_family, crl) => crlEntity([crl, garbage('X509 CRL')]),
  },
  {
    name: 'plain text for a CRL, before a good one',
    replaces: 'crls',
    position: 'first',
    entity: (_family, crl) => crlEntity(['nonsense', crl]),
  },
];
