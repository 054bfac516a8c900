// Reads certificates, keys and CRLs in the forms that certz allows.
import 'reflect-metadata';
import { createPrivateKey, X509Certificate, type KeyObject } from 'node:crypto';
import { PemConverter, X509Crl } from '@peculiar/x509';
import forge from 'node-forge';
import { invalid } from '../basics/status-error.js';

const SIGNED_DATA = '1.2.840.113549.1.7.2';

/** OpenSSL takes half a millisecond to parse one, and a rotated bundle mostly repeats the one before. */
const recentCertificates = new Map<string, X509Certificate>();
const MAX_RECENT_CERTIFICATES = 4096;

export function certificateOf(der: Buffer): X509Certificate {
  const id = der.toString('latin1');
  const certificate = recentCertificates.get(id) ?? new X509Certificate(der);
  if (recentCertificates.size >= MAX_RECENT_CERTIFICATES) recentCertificates.clear();
  recentCertificates.set(id, certificate);
  return certificate;
}

export function parsed<T>(what: string, parse: () => T): T {
  try {
    return parse();
  } catch {
    throw invalid(`${what} cannot be parsed`);
  }
}

/** The content of each PEM block, or the bytes themselves if they are DER. */
function blocksOf(bytes: Uint8Array | string): Buffer[] {
  const raw = Buffer.from(bytes);
  const blocks = raw.toString('latin1').split('-----BEGIN ').slice(1);
  return blocks.length > 0 ? blocks.map((block) => Buffer.from(block.split('-----')[1] ?? '', 'base64')) : [raw];
}

export function parseCertificates(bytes: Uint8Array | string): X509Certificate[] {
  return parsed('a certificate', () => blocksOf(bytes).map(certificateOf));
}

/** PKCS#7 in PEM armour, or PEM certificates one after the other: the proto can be read as either. */
export function parseBundle(text: string): X509Certificate[] {
  if (text.includes('-----BEGIN CERTIFICATE-----')) return parseCertificates(text);
  return parsed('the PKCS#7 bundle', () => blocksOf(text).flatMap(certificatesInPkcs7));
}

/** forge's own PKCS#7 reader knows only RSA certificates. */
export function certificatesInPkcs7(der: Buffer): X509Certificate[] {
  const { asn1 } = forge;
  const partsOf = (node: forge.asn1.Asn1 | undefined): forge.asn1.Asn1[] =>
    Array.isArray(node?.value) ? node.value : [];
  // The typings lack the options object.
  const [type, content] = partsOf(
    asn1.fromDer(der.toString('latin1'), { decodeBitStrings: false } as unknown as boolean),
  );
  if (asn1.derToOid(forge.util.createBuffer(type?.value as string)) !== SIGNED_DATA) throw new Error('not SignedData');
  const isCertificateSet = (node: forge.asn1.Asn1): boolean =>
    node.tagClass === asn1.Class.CONTEXT_SPECIFIC && node.type === asn1.Type.NONE;
  const certificates = partsOf(partsOf(partsOf(content)[0]).find(isCertificateSet));
  return certificates.map((node) => certificateOf(Buffer.from(asn1.toDer(node).getBytes(), 'latin1')));
}

export function parseTlsKey(bytes: Uint8Array): KeyObject {
  const key = Buffer.from(bytes);
  return parsed('the private key', () =>
    createPrivateKey(key.includes('-----BEGIN') ? key : { key, format: 'der', type: 'pkcs8' }),
  );
}

/** PEM, one CRL each. */
export function parseCrls(bytes: Uint8Array): string[] {
  return parsed('a CRL', () =>
    blocksOf(bytes).map((der) => PemConverter.encode(new X509Crl(new Uint8Array(der)).rawData, 'X509 CRL')),
  );
}
