// The entities of an upload. Each gets labels of its own.
import { createHash } from 'node:crypto';
import { create, type MessageInitShape } from '@bufbuild/protobuf';
import { anyPack, EmptySchema } from '@bufbuild/protobuf/wkt';
import { pemOf, pkcs7Of, type Certificate, type Identity } from '../../../harness/kit/certificates.js';
import { uniqueVersion } from '../../../harness/kit/ssh.js';
import {
  CertificateEncoding,
  CertificateType,
  type CertificateChainSchema,
  type CertificateSchema,
  type EntitySchema,
  type ExistingEntity_EntityType as EntityType,
} from '../../../proto/gen/gnsi/certz_pb.js';
import { newLabels, type Labels } from '../../common/labels.js';

type Content = NonNullable<MessageInitShape<typeof EntitySchema>['entity']>;
type Node = MessageInitShape<typeof CertificateSchema>;
type Chain = MessageInitShape<typeof CertificateChainSchema>;

export interface Entity extends Labels {
  entity: Content;
  /** For a trust bundle: its roots, in DER. */
  roots?: readonly Buffer[];
}

export const X509_PEM = { type: CertificateType.X509, encoding: CertificateEncoding.PEM };

export function entityOf(entity: Content): Entity {
  return { ...newLabels(), entity };
}

export function nodeOf(pem: string, privateKeyType?: Node['privateKeyType']): Node {
  return { ...X509_PEM, certificateType: { case: 'rawCertificate', value: Buffer.from(pem) }, privateKeyType };
}

function linked([certificate, ...rest]: readonly Node[]): Chain {
  return { certificate, parent: rest.length > 0 ? linked(rest) : undefined };
}

export function chainOf(...nodes: Node[]): Entity {
  return entityOf({ case: 'certificateChain', value: linked(nodes) });
}

export function serverEntity(server: Identity, ...issuers: Certificate[]): Entity {
  const leaf = nodeOf(server.pem, { case: 'rawPrivateKey', value: Buffer.from(server.key.pem) });
  return chainOf(leaf, ...issuers.map(({ pem }) => nodeOf(pem)));
}

export function brokenEntity(): Entity {
  const broken = (label: string): string =>
    `-----BEGIN ${label}-----\nbm90IHdoYXQgaXQgc2F5cw==\n-----END ${label}-----\n`;
  return chainOf(nodeOf(broken('CERTIFICATE'), { case: 'rawPrivateKey', value: Buffer.from(broken('PRIVATE KEY')) }));
}

type Packing = (roots: readonly Buffer[]) => Entity;

const pemsOf = (roots: readonly Buffer[]): string[] => roots.map((der) => pemOf(der, 'CERTIFICATE'));
const block =
  (textOf: (roots: readonly Buffer[]) => string): Packing =>
  (roots) => ({ ...entityOf({ case: 'trustBundlePkcs7', value: { pkcs7Block: textOf(roots) } }), roots });
const list =
  (nodesOf: (pems: string[]) => string[]): Packing =>
  (roots) => ({
    ...entityOf({ case: 'trustBundle', value: linked(nodesOf(pemsOf(roots)).map((pem) => nodeOf(pem))) }),
    roots,
  });

/** The ways to send roots. The proto can be read as asking for either of the first two. */
export const PACKINGS = {
  pkcs7: block(pkcs7Of),
  pemInPkcs7: block((roots) => pemsOf(roots).join('')),
  linkedList: list((pems) => pems),
  pemInOneNode: list((pems) => [pems.join('')]),
};

/** The same content in `certificate` and `private_key`, which the proto has deprecated. */
export function inDeprecatedFields(upload: Entity): Entity {
  const { entity } = upload;
  if (entity.case !== 'certificateChain' && entity.case !== 'trustBundle') return upload;
  function moved({ certificate: node = {}, parent }: Chain): Chain {
    const { certificateType: source, privateKeyType: key } = node;
    const certificate = {
      type: node.type,
      encoding: node.encoding,
      ...(source?.case === 'rawCertificate' ? { certificate: source.value } : { certificateType: source }),
      ...(key?.case === 'rawPrivateKey' ? { privateKey: key.value } : { privateKeyType: key }),
    };
    return { certificate, parent: parent && moved(parent) };
  }
  return { ...upload, entity: { case: entity.case, value: moved(entity.value) } };
}

export const CRL_IDS = {
  'a SHA-256 digest': (pem: string): string => createHash('sha256').update(pem).digest('hex'),
  'an arbitrary string': (): string => uniqueVersion(),
  empty: (): string => '',
};

export function crlEntity(
  crls: readonly string[],
  idOf: (pem: string) => string = CRL_IDS['a SHA-256 digest'],
): Entity {
  const certificateRevocationLists = crls.map((pem) => ({
    ...X509_PEM,
    certificateRevocationList: Buffer.from(pem),
    id: idOf(pem),
  }));
  return entityOf({ case: 'certificateRevocationListBundle', value: { certificateRevocationLists } });
}

export function existingEntity(sslProfileId: string, entityType: EntityType): Entity {
  return entityOf({ case: 'existingEntity', value: { sslProfileId, entityType } });
}

/** No payload type is published. */
export function emptyAuthPolicy(): Entity {
  return entityOf({
    case: 'authenticationPolicy',
    value: { policy: { case: 'serialized', value: anyPack(EmptySchema, create(EmptySchema)) } },
  });
}
