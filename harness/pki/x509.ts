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
  uri?: string | string[];
  dnsName?: string | string[];
  pathLength?: number;
  /** In days from now. */
  validity?: [from: number, until: number];
  /** In hex. Default: 16 random bytes. */
  serialNumber?: string;
  /** These three replace what `usage` implies. An empty list leaves the extension out. */
  keyUsages?: (keyof typeof x509.KeyUsageFlags)[];
  purposes?: (keyof typeof x509.ExtendedKeyUsage)[];
  isCa?: boolean;
  /** Marks the extended key usage and the subject alternative name as critical. */
  hasCriticalPurposesAndNames?: boolean;
  /** Adds an extension that nobody knows. */
  unknownExtension?: 'critical' | 'not critical';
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
    serialNumber: contents.serialNumber ?? `4${randomBytes(16).toString('hex').slice(1)}`,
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

/** Each list of an issuer is later than the one before, since a device may ignore one that is not. */
const latestUpdates = new WeakMap<Identity, number>();

export async function newCrl(issuer: Identity, revoked: readonly Pick<Certificate, 'serialNumber'>[]): Promise<string> {
  const backdated = daysFromNow(-BACKDATING_MS / DAY_MS).getTime();
  const thisUpdate = new Date(Math.max(backdated, (latestUpdates.get(issuer) ?? 0) + 1000));
  latestUpdates.set(issuer, thisUpdate.getTime());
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
      new x509.Extension(CRL_NUMBER, false, derInteger(thisUpdate.getTime() / 1000)),
    ],
  });
  // The library's own label, CRL, is one that OpenSSL does not read.
  return pemOf(crl.rawData, 'X509 CRL');
}

const CRL_NUMBER = '2.5.29.20';
/** Under the enterprise number that RFC 5612 sets aside for examples. */
const UNKNOWN_EXTENSION = '1.3.6.1.4.1.32473.1';
const DER_NULL = Uint8Array.of(5, 0);

function derInteger(value: number): Uint8Array<ArrayBuffer> {
  const digits = value.toString(16);
  const bytes = Buffer.from(`${digits.length % 2 ? '0' : /^[89a-f]/.test(digits) ? '00' : ''}${digits}`, 'hex');
  return Uint8Array.of(2, bytes.length, ...bytes);
}

export interface SigningRequest {
  isSelfSigned: boolean;
  country: string;
  organization: string;
  commonName: string;
  /** Such as "rsa 2048", "ec prime256v1" or "ed25519". */
  keyType: string;
  digest: string | undefined;
  dnsNames: string[];
  /** Each subject field and SAN, such as "ST=Oregon" or "ip:192.0.2.1". */
  names: string[];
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
      names: [
        ...request.subjectName
          .toJSON()
          .flatMap(Object.entries<string[]>)
          .flatMap(([type, values]) => values.map((value) => `${type}=${value}`)),
        ...names.map(({ type, value }) => `${type}:${value}`),
      ],
      publicKey: request.publicKey,
    };
  } catch {
    return undefined;
  }
}

function daysFromNow(days: number): Date {
  return new Date(Math.floor((Date.now() + days * DAY_MS) / 1000) * 1000);
}

const IMPLIED_BY_USAGE: Record<
  Contents['usage'],
  Required<Pick<Contents, 'keyUsages' | 'purposes'>> & { isCa?: true }
> = {
  ca: { keyUsages: ['keyCertSign', 'cRLSign'], purposes: [], isCa: true },
  server: { keyUsages: ['digitalSignature'], purposes: ['serverAuth'] },
  client: { keyUsages: ['digitalSignature'], purposes: ['clientAuth'] },
};

function extensionsOf(contents: Contents): x509.Extension[] {
  const { isCa, pathLength, keyUsages, purposes, uri, dnsName, unknownExtension } = {
    ...IMPLIED_BY_USAGE[contents.usage],
    ...contents,
  };
  const isCritical = contents.hasCriticalPurposesAndNames;
  const flags = keyUsages.map((name) => x509.KeyUsageFlags[name]);
  const names: x509.JsonGeneralName[] = [
    ...[uri ?? []].flat().map((value) => ({ type: 'url' as const, value })),
    ...[dnsName ?? []].flat().map((value) => ({ type: 'dns' as const, value })),
  ];
  return [
    isCa !== undefined && new x509.BasicConstraintsExtension(isCa, pathLength, true),
    flags.length > 0 &&
      new x509.KeyUsagesExtension(
        flags.reduce((all, flag) => all | flag),
        true,
      ),
    purposes.length > 0 &&
      new x509.ExtendedKeyUsageExtension(
        purposes.map((name) => x509.ExtendedKeyUsage[name]),
        isCritical,
      ),
    names.length > 0 && new x509.SubjectAlternativeNameExtension(names, isCritical),
    unknownExtension !== undefined && new x509.Extension(UNKNOWN_EXTENSION, unknownExtension === 'critical', DER_NULL),
  ].filter((extension) => extension !== false);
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
