// X.509 material, made at run time.
import 'reflect-metadata';
import { createPublicKey, KeyObject, randomBytes, type webcrypto } from 'node:crypto';
import * as x509 from '@peculiar/x509';
import forge from 'node-forge';

const ALGORITHMS = {
  'rsa-2048': {
    name: 'RSASSA-PKCS1-v1_5',
    modulusLength: 2048,
    publicExponent: Uint8Array.of(1, 0, 1),
    hash: 'SHA-256',
  },
  'ecdsa-p256': { name: 'ECDSA', namedCurve: 'P-256', hash: 'SHA-256' },
  ed25519: { name: 'Ed25519' },
};

export type TlsKeyKind = keyof typeof ALGORITHMS;

const DAY_MS = 86_400_000;
/** How far a device's clock may be from ours before it finds these certificates not yet valid. */
export const BACKDATING_MS = DAY_MS;

export interface TlsKey {
  kind: TlsKeyKind;
  pair: webcrypto.CryptoKeyPair;
  /** The private key, as PKCS#8. */
  pem: string;
}

export async function newTlsKey(kind: TlsKeyKind): Promise<TlsKey> {
  const pair = (await crypto.subtle.generateKey(ALGORITHMS[kind], true, ['sign', 'verify'])) as webcrypto.CryptoKeyPair;
  return { kind, pair, pem: KeyObject.from(pair.privateKey).export({ type: 'pkcs8', format: 'pem' }).toString() };
}

export interface Certificate {
  der: Buffer;
  pem: string;
  subject: string;
  serialNumber: string;
  /** Seconds since the epoch. */
  notBefore: bigint;
  notAfter: bigint;
}

/** A certificate with its private key. */
export interface Identity extends Certificate {
  key: TlsKey;
}

export interface Contents {
  commonName: string;
  usage: 'server' | 'client' | 'ca';
  uri?: string;
  dnsName?: string;
  pathLength?: number;
  /** In days from now. */
  validity?: [from: number, until: number];
}

export function pemOf(der: Uint8Array | ArrayBuffer, label: string): string {
  return `-----BEGIN ${label}-----\n${Buffer.from(new Uint8Array(der))
    .toString('base64')
    .replace(/.{1,64}/g, '$&\n')}-----END ${label}-----\n`;
}

export async function newRoot(key: TlsKey, contents: Omit<Contents, 'usage'>): Promise<Identity> {
  return issue({ key, subject: `CN=${contents.commonName}` }, key, { ...contents, usage: 'ca' });
}

export async function issue(
  issuer: Pick<Identity, 'key' | 'subject'>,
  key: TlsKey,
  contents: Contents,
): Promise<Identity> {
  return { ...(await certify(issuer, key.pair.publicKey, contents)), key };
}

export async function certify(
  issuer: Pick<Identity, 'key' | 'subject'>,
  publicKey: webcrypto.CryptoKey | x509.PublicKey,
  contents: Contents,
): Promise<Certificate> {
  const [from, until] = contents.validity ?? [-BACKDATING_MS / DAY_MS, 30];
  const certificate = await x509.X509CertificateGenerator.create({
    // Positive, and without a leading zero.
    serialNumber: `4${randomBytes(16).toString('hex').slice(1)}`,
    subject: `CN=${contents.commonName}`,
    issuer: issuer.subject,
    notBefore: daysFromNow(from),
    notAfter: daysFromNow(until),
    publicKey,
    signingKey: issuer.key.pair.privateKey,
    signingAlgorithm: ALGORITHMS[issuer.key.kind],
    extensions: [
      ...extensionsOf(contents),
      await x509.SubjectKeyIdentifierExtension.create(publicKey),
      await x509.AuthorityKeyIdentifierExtension.create(issuer.key.pair.publicKey),
    ],
  });
  const { rawData, subject, serialNumber, notBefore, notAfter } = certificate;
  const seconds = (date: Date): bigint => BigInt(date.getTime() / 1000);
  return {
    der: Buffer.from(rawData),
    pem: pemOf(rawData, 'CERTIFICATE'),
    subject,
    serialNumber,
    notBefore: seconds(notBefore),
    notAfter: seconds(notAfter),
  };
}

export async function newCrl(issuer: Identity, revoked: readonly Certificate[]): Promise<string> {
  const thisUpdate = daysFromNow(-BACKDATING_MS / DAY_MS);
  const crl = await x509.X509CrlGenerator.create({
    issuer: issuer.subject,
    thisUpdate,
    nextUpdate: daysFromNow(30),
    entries: revoked.map(({ serialNumber }) => ({
      serialNumber,
      revocationDate: thisUpdate,
      reason: x509.X509CrlReason.keyCompromise,
    })),
    signingKey: issuer.key.pair.privateKey,
    signingAlgorithm: ALGORITHMS[issuer.key.kind],
    extensions: [
      await x509.AuthorityKeyIdentifierExtension.create(issuer.key.pair.publicKey),
      new x509.Extension(CRL_NUMBER, false, Uint8Array.of(2, 1, 1)),
    ],
  });
  // The library's own label, CRL, is one that OpenSSL does not read.
  return pemOf(crl.rawData, 'X509 CRL');
}

const CRL_NUMBER = '2.5.29.20';

export interface SigningRequest {
  isSelfSigned: boolean;
  country: string;
  organization: string;
  commonName: string;
  /** Such as "rsa 2048", "ec prime256v1" or "ed25519". */
  keyType: string;
  digest: string | undefined;
  dnsNames: string[];
  publicKey: x509.PublicKey;
}

/** Undefined if the bytes are no PKCS#10 request, in PEM or DER. */
export async function readCsr(bytes: Uint8Array): Promise<SigningRequest | undefined> {
  try {
    const text = Buffer.from(bytes).toString();
    const request = new x509.Pkcs10CertificateRequest(text.includes('-----BEGIN') ? text : new Uint8Array(bytes));
    const key = createPublicKey({ key: Buffer.from(request.publicKey.rawData), format: 'der', type: 'spki' });
    const { modulusLength, namedCurve } = key.asymmetricKeyDetails ?? {};
    const names =
      request.extensions.find((extension) => extension instanceof x509.SubjectAlternativeNameExtension)?.names.items ??
      [];
    return {
      isSelfSigned: await request.verify(),
      commonName: request.subjectName.getField('CN').join(),
      country: request.subjectName.getField('C').join(),
      organization: request.subjectName.getField('O').join(),
      keyType: [key.asymmetricKeyType, modulusLength ?? namedCurve ?? []].flat().join(' '),
      digest: (request.signatureAlgorithm as { hash?: { name: string } }).hash?.name,
      dnsNames: names.filter(({ type }) => type === 'dns').map(({ value }) => value),
      publicKey: request.publicKey,
    };
  } catch {
    return undefined;
  }
}

function daysFromNow(days: number): Date {
  return new Date(Math.floor((Date.now() + days * DAY_MS) / 1000) * 1000);
}

function extensionsOf({ usage, uri, dnsName, pathLength }: Contents): x509.Extension[] {
  const { keyCertSign, cRLSign, digitalSignature } = x509.KeyUsageFlags;
  if (usage === 'ca')
    return [
      new x509.BasicConstraintsExtension(true, pathLength, true),
      new x509.KeyUsagesExtension(keyCertSign | cRLSign, true),
    ];
  const names: x509.JsonGeneralName[] = [
    ...(uri ? [{ type: 'url' as const, value: uri }] : []),
    ...(dnsName ? [{ type: 'dns' as const, value: dnsName }] : []),
  ];
  return [
    new x509.KeyUsagesExtension(digitalSignature, true),
    new x509.ExtendedKeyUsageExtension([
      usage === 'server' ? x509.ExtendedKeyUsage.serverAuth : x509.ExtendedKeyUsage.clientAuth,
    ]),
    ...(names.length > 0 ? [new x509.SubjectAlternativeNameExtension(names)] : []),
  ];
}

/** The part of a CSR that is signed, in DER. */
export async function requestInfo(key: TlsKey, commonName: string): Promise<Buffer> {
  const signingAlgorithm = { ...ALGORITHMS[key.kind], hash: 'SHA-256' };
  const request = await x509.Pkcs10CertificateRequestGenerator.create({
    name: `CN=${commonName}`,
    keys: key.pair,
    signingAlgorithm,
  });
  const options = { decodeBitStrings: false } as unknown as boolean;
  const [info] = forge.asn1.fromDer(Buffer.from(request.rawData).toString('latin1'), options).value as [
    forge.asn1.Asn1,
  ];
  return Buffer.from(forge.asn1.toDer(info).getBytes(), 'latin1');
}
