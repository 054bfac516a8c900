// Uploads with one flaw among good entities. A device need not reject them, but one that does has to keep none of the others.
import type { Identity } from '../../../harness/kit/certificates.js';
import { ExistingEntity_EntityType as EntityType } from '../../../proto/gen/gnsi/certz_pb.js';
import { crlEntity, existingEntity, serverEntity, type Entity } from '../tools/entities.js';
import { unusedProfileId } from '../tools/ssl-profile.js';

export interface Parts {
  /** A new certificate, bundle and CRL bundle. */
  good: Record<'chain' | 'bundle' | 'crls', Entity>;
  /** The certificate of `good.chain`, with the key of another. */
  mismatched: Identity;
  /** The version that the profile's CRL bundle has now. */
  crlVersion: string;
}

export interface RejectionCase {
  name: string;
  entities: (parts: Parts) => Entity[];
  /** A device that stores it may stop serving, so only a spare server gets it. */
  isRisky?: true;
}

const unknownSource = (): Entity => existingEntity(unusedProfileId(), EntityType.AUTHENTICATION_POLICY);
const BROKEN_CRL = '-----BEGIN X509 CRL-----\nbm90IHdoYXQgaXQgc2F5cw==\n-----END X509 CRL-----\n';

export const REJECTION_CASES: RejectionCase[] = [
  {
    name: 'a copy from an unknown profile, first',
    entities: ({ good }) => [unknownSource(), good.chain, good.bundle, good.crls],
  },
  {
    name: 'a copy from an unknown profile, last',
    entities: ({ good }) => [good.chain, good.bundle, good.crls, unknownSource()],
  },
  {
    name: 'CRLs under the version in use, last',
    entities: ({ good, crlVersion }) => [good.chain, good.bundle, { ...good.crls, version: crlVersion }],
  },
  {
    name: 'a certificate with the wrong key, in the middle',
    entities: ({ good, mismatched }) => [good.bundle, serverEntity(mismatched), good.crls],
    isRisky: true,
  },
  {
    name: 'an unparsable CRL, last',
    entities: ({ good }) => [good.chain, good.bundle, crlEntity([BROKEN_CRL])],
    isRisky: true,
  },
];
