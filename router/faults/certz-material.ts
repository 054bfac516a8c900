import type { X509Certificate } from 'node:crypto';
import { status } from '@grpc/grpc-js';
import {
  CSRSuite,
  ExistingEntity_EntityType as EntityType,
  type CSRParams,
  type Entity,
} from '../../proto/gen/gnsi/certz_pb.js';
import { invalid, StatusError } from '../basics/status-error.js';
import { DEFAULT_PROFILE, type SslProfile } from '../certz/profiles.js';
import { serviceNameOf } from '../rpc/call.js';
import { wrap, type Modification } from '../seams/wrap.js';
import { fault } from './fault.js';

function editBundle(edit: (roots: X509Certificate[]) => X509Certificate[]): Modification {
  return ({ certz }) => wrap(certz.entities, 'bundle', (bundle, text) => edit(bundle(text)));
}

function editSlot(edit: (slot: SslProfile, entity: Entity) => SslProfile): Modification {
  return ({ certz }) => wrap(certz.entities, 'slotOf', (slotOf, entity, key) => edit(slotOf(entity, key), entity));
}

function editCsr(changes: Partial<CSRParams>): Modification {
  return ({ certz }) =>
    wrap(certz, 'newCsr', (newCsr, params) => newCsr(params?.commonName ? { ...params, ...changes } : params));
}

function refuse(reason: string): never {
  throw invalid(reason);
}

export const CERTZ_MATERIAL_FAULTS = [
  fault(
    'certz.tls.key-types',
    'RSA certificates are rejected, with their key quoted in the error',
    editSlot((slot) => {
      const key = slot.chain?.value.key;
      return key?.asymmetricKeyType === 'rsa'
        ? refuse(`cannot use ${key.export({ type: 'pkcs8', format: 'pem' }).toString()}`)
        : slot;
    }),
    ['certz.csr.rotate'],
  ),
  fault('certz.tls.intermediates-served', 'Only the leaf of a chain is sent', ({ certz }) =>
    wrap(certz.entities, 'chain', (chain, first, key) => chain({ ...first, parent: undefined }, key)),
  ),

  fault('certz.trust.client-admitted', 'gRIBI refuses every client that has a certificate', ({ gate }) =>
    wrap(gate, 'authenticate', (authenticate, call) => ({
      ...authenticate(call),
      ...(call.connection.certificate && serviceNameOf(call) === 'GRIBI' && { refusal: 'not for gRIBI' }),
    })),
  ),
  fault('certz.trust.client-refused', 'Any client certificate will do', ({ grpc }) =>
    wrap(grpc, 'admits', () => Promise.resolve(true)),
  ),
  fault(
    'certz.trust.pkcs7',
    'Only the first eight roots of a bundle are trusted',
    editBundle((roots) => roots.slice(0, 8)),
    ['certz.trust.scale'],
  ),
  fault(
    'certz.trust.linked-list',
    'trust_bundle is rejected',
    editSlot((slot, { entity }) => (entity.case === 'trustBundle' ? refuse('use trust_bundle_pkcs7') : slot)),
  ),
  fault('certz.trust.replaces', 'A new bundle is added to the old one', ({ certz }) =>
    wrap(certz, 'merged', (merged, profile, { trust, ...others }) =>
      merged(profile, {
        ...others,
        ...(trust && { trust: { ...trust, value: [...(profile.trust?.value ?? []), ...trust.value] } }),
      }),
    ),
  ),
  fault(
    'certz.trust.mixed-algorithms',
    "Only roots of the last one's key type are trusted",
    editBundle((roots) =>
      roots.filter(({ publicKey }) => publicKey.asymmetricKeyType === roots.at(-1)?.publicKey.asymmetricKeyType),
    ),
  ),
  fault(
    'certz.trust.scale',
    'A bundle of more than 100 roots is rejected',
    editBundle((roots) => (roots.length > 100 ? refuse('too many roots') : roots)),
  ),

  fault(
    'certz.csr.generate',
    'A CSR has the host name in place of the common name',
    editCsr({ commonName: 'reference' }),
  ),
  fault(
    'certz.csr.generate:key-type',
    'Every CSR is for a P-256 key',
    editCsr({ csrSuite: CSRSuite.CSRSUITE_X509_KEY_TYPE_ECDSA_PRIME256V1_SIGNATURE_ALGORITHM_SHA_2_256 }),
  ),
  fault('certz.csr.generate:digest', 'A P-256 key is always signed with SHA-256', ({ certz }) =>
    wrap(certz, 'newCsr', (newCsr, params) => {
      const isP256 = CSRSuite[params?.csrSuite ?? 0]?.includes('PRIME256V1');
      const csrSuite = CSRSuite.CSRSUITE_X509_KEY_TYPE_ECDSA_PRIME256V1_SIGNATURE_ALGORITHM_SHA_2_256;
      return newCsr(params && isP256 ? { ...params, csrSuite } : params);
    }),
  ),
  fault('certz.csr.fields', 'A CSR has no SAN', editCsr({ san: undefined })),
  fault(
    'certz.rotate.client-key:deprecated-fields',
    'Only the deprecated fields of a certificate are read',
    editSlot((slot, { entity }) => {
      const isChain = entity.case === 'certificateChain' || entity.case === 'trustBundle';
      return isChain && entity.value.certificate?.certificateType.case === 'rawCertificate'
        ? refuse('there is no certificate')
        : slot;
    }),
  ),
  fault(
    'certz.trust.pkcs7:rejected',
    'trust_bundle_pkcs7 is rejected',
    editSlot((slot, { entity }) => (entity.case === 'trustBundlePkcs7' ? refuse('the entity type is unknown') : slot)),
  ),
  fault('certz.csr.rotate', 'The generated key is forgotten before the upload', ({ certz }) =>
    wrap(certz.entities, 'slotsOf', (slotsOf, entities) => slotsOf(entities, undefined)),
  ),

  fault(
    'certz.crl.revoked-refused',
    'CRLs are not enforced',
    editSlot((slot) => (slot.crls ? { crls: { ...slot.crls, value: [] } } : slot)),
  ),
  fault(
    'certz.crl.revoked-refused:first-only',
    'Only the first CRL of a bundle is loaded',
    editSlot((slot) => (slot.crls ? { crls: { ...slot.crls, value: slot.crls.value.slice(0, 1) } } : slot)),
  ),

  fault(
    'certz.existing.copy',
    'Every copy of a certificate or trust bundle is taken from the default profile',
    ({ certz }) =>
      wrap(certz.entities, 'copy', (copy, source, labels) => ({
        ...copy(source, labels),
        ...(source.entityType <= EntityType.TRUST_BUNDLE && copy({ ...source, sslProfileId: DEFAULT_PROFILE }, labels)),
      })),
  ),
  fault('certz.existing.unknown-source', 'An unknown source is INTERNAL', ({ certz, profiles }) =>
    wrap(certz.entities, 'copy', (copy, source, labels) => {
      if (source.sslProfileId !== '' && !profiles.committed.has(source.sslProfileId))
        throw new StatusError(status.INTERNAL, 'the copy failed');
      return copy(source, labels);
    }),
  ),
  fault('certz.existing.invalid', 'A blank source means the default profile', ({ certz }) =>
    wrap(certz.entities, 'copy', (copy, source, labels) =>
      copy({ ...source, sslProfileId: source.sslProfileId || DEFAULT_PROFILE }, labels),
    ),
  ),
  fault('certz.existing.invalid:doubled', 'A type can be both copied and uploaded', ({ certz }) =>
    wrap(certz.entities, 'requireDistinct', () => undefined),
  ),
];
