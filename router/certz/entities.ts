import type { KeyObject, X509Certificate } from 'node:crypto';
import { status } from '@grpc/grpc-js';
import {
  Certificate_CertSource as CertSource,
  Certificate_KeySource as KeySource,
  ExistingEntity_EntityType as EntityType,
  type Certificate,
  type CertificateChain,
  type Entity,
  type ExistingEntity,
} from '../../proto/gen/gnsi/certz_pb.js';
import { invalid, StatusError } from '../basics/status-error.js';
import type { FactoryCertificates, TlsIdentity } from '../pki/factory-certificates.js';
import { parseBundle, parseCertificates, parseCrls, parseTlsKey } from '../pki/material.js';
import { versioned, type Versioned } from '../system/versioned.js';
import { chainOf, type Chain, type ProfileStore, type Slot, type SslProfile } from './profiles.js';

const SLOTS: Partial<Record<EntityType, Slot>> = {
  [EntityType.CERTIFICATE_CHAIN]: 'chain',
  [EntityType.TRUST_BUNDLE]: 'trust',
  [EntityType.CERTIFICATE_REVOCATION_LIST_BUNDLE]: 'crls',
  [EntityType.AUTHENTICATION_POLICY]: 'policy',
};

/** Turns the entities of an upload into the slots of a profile. */
export class Entities {
  constructor(
    private readonly store: ProfileStore,
    private readonly factory: FactoryCertificates,
  ) {}

  /** `generatedKey` is the key of a CSR that this stream has asked for. */
  slotsOf(entities: readonly Entity[], generatedKey: KeyObject | undefined): SslProfile {
    if (entities.length === 0) throw invalid('the upload has no entity');
    const parts = entities.map((entity) => this.slotOf(entity, generatedKey));
    this.requireDistinct(parts);
    return Object.assign({}, ...parts) as SslProfile;
  }

  requireDistinct(parts: readonly SslProfile[]): void {
    const slots = parts.flatMap(Object.keys);
    if (new Set(slots).size < slots.length) throw invalid('an upload can hold one entity of each type');
  }

  slotOf({ entity, ...labels }: Entity, generatedKey: KeyObject | undefined): SslProfile {
    switch (entity.case) {
      case 'certificateChain':
        return { chain: versioned(this.chain(entity.value, generatedKey), labels) };
      case 'trustBundle':
        return { trust: versioned(this.linked(entity.value), labels) };
      case 'trustBundlePkcs7':
      case 'trustBundlePcks7':
        return { trust: versioned(this.bundle(entity.value.pkcs7Block), labels) };
      case 'certificateRevocationListBundle': {
        const crls = entity.value.certificateRevocationLists.flatMap((crl) => parseCrls(crl.certificateRevocationList));
        return { crls: versioned(crls, labels) };
      }
      case 'authenticationPolicy':
        if (!entity.value.policy.value) throw invalid('the authentication policy is empty');
        return { policy: versioned(entity.value.policy.value, labels) };
      case 'existingEntity':
        return this.copy(entity.value, labels);
      default:
        throw invalid('an entity is empty');
    }
  }

  bundle(text: string): X509Certificate[] {
    const certificates = parseBundle(text);
    if (certificates.length === 0) throw invalid('the trust bundle is empty');
    return certificates;
  }

  linked(first: CertificateChain): X509Certificate[] {
    const certificates: X509Certificate[] = [];
    for (let node: CertificateChain | undefined = first; node; node = node.parent) {
      certificates.push(...this.certificatesOf(node.certificate));
    }
    return certificates;
  }

  chain(first: CertificateChain, generatedKey: KeyObject | undefined): Chain {
    this.requireIdevidAlone(first);
    const certificates = this.linked(first);
    const key = this.keyOf(first.certificate, generatedKey);
    if (!certificates[0]?.checkPrivateKey(key)) throw invalid('the private key does not belong to the certificate');
    return { certificates, key };
  }

  requireIdevidAlone(first: CertificateChain): void {
    for (let node: CertificateChain | undefined = first; first.parent && node; node = node.parent) {
      if (node.certificate?.certificateType.value === CertSource.IDEVID)
        throw invalid('the IDevID can only be a leaf without a parent');
    }
  }

  onboard(source: CertSource): Chain {
    const { server, owned, selfSigned } = this.factory;
    const identities: Partial<Record<CertSource, TlsIdentity>> = {
      [CertSource.IDEVID]: server,
      [CertSource.OIDEVID]: owned,
      [CertSource.SELFSIGNED]: selfSigned,
    };
    const identity = identities[source];
    if (!identity) throw invalid('the cert_source is not known');
    return chainOf(identity);
  }

  /** The copy takes the labels of the enclosing entity. */
  copy({ sslProfileId, entityType }: ExistingEntity, labels: Omit<Versioned<unknown>, 'value'>): SslProfile {
    const slot = SLOTS[entityType];
    if (sslProfileId === '' || !slot) throw invalid('an existing entity needs ssl_profile_id and entity_type');
    const source = this.store.committed.get(sslProfileId)?.[slot];
    if (!source) throw new StatusError(status.NOT_FOUND, `there is no profile ${sslProfileId} with such an entity`);
    return { [slot]: versioned<unknown>(source.value, labels) };
  }

  private certificatesOf(certificate: Certificate | undefined): readonly X509Certificate[] {
    const source = certificate?.certificateType;
    if (source?.case !== 'certSource') return parseCertificates(source?.value ?? certificate?.certificate ?? '');
    return this.onboard(source.value).certificates;
  }

  private keyOf(certificate: Certificate | undefined, generatedKey: KeyObject | undefined): KeyObject {
    const source = certificate?.privateKeyType;
    if (source?.case === 'rawPrivateKey') return parseTlsKey(source.value);
    if (certificate?.privateKey.length) return parseTlsKey(certificate.privateKey);
    if (source?.value === KeySource.IDEVID_TPM) return this.onboard(CertSource.IDEVID).key;
    if (source?.value === KeySource.SELFSIGNED) return this.onboard(CertSource.SELFSIGNED).key;
    if (!generatedKey) throw invalid('the certificate has no private key, and this stream has generated none');
    return generatedKey;
  }
}
