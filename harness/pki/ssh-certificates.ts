import { randomBytes } from 'node:crypto';
import { verifySignature, type SshKeyPair } from './ssh-keys.js';
import { algorithmOf, readStrings, strings, uint32, uint64 } from './ssh-wire.js';

export const CERTIFICATE_SUFFIX = '-cert-v01@openssh.com';
export const CERTIFICATE_ID = 'gnsi-conformance';
const TYPES = { user: 1, host: 2 };

export interface CertificateFields {
  type: keyof typeof TYPES;
  /** The public key to certify. */
  key: Buffer;
  principals: readonly string[];
  /** Seconds since the epoch. */
  validAfter: bigint;
  validBefore: bigint;
  criticalOptions?: Record<string, string>;
  extensions?: Record<string, string>;
}

/** An OpenSSH certificate, in wire form. */
export function signCertificate(ca: Pick<SshKeyPair, 'blob' | 'sign'>, fields: CertificateFields): Buffer {
  const signed = Buffer.concat([
    strings(algorithmOf(fields.key) + CERTIFICATE_SUFFIX, randomBytes(32)),
    readStrings(fields.key, 1).rest,
    uint64(randomBytes(8).readBigUInt64BE()),
    uint32(TYPES[fields.type]),
    strings(CERTIFICATE_ID, strings(...fields.principals)),
    uint64(fields.validAfter),
    uint64(fields.validBefore),
    strings(optionList(fields.criticalOptions), optionList(fields.extensions), '', ca.blob),
  ]);
  return Buffer.concat([signed, strings(ca.sign(signed))]);
}

export function isCertificate(blob: Buffer): boolean {
  return algorithmOf(blob).endsWith(CERTIFICATE_SUFFIX);
}

/** The public key inside a certificate. */
export function certifiedKey(certificate: Buffer): Buffer {
  return splitAtKey(certificate).key;
}

/** Why this is no valid certificate for `host` from one of the CAs, or undefined if it is one. */
export function hostCertificateFlaw(
  certificate: Buffer,
  cas: readonly Buffer[],
  host: string,
  nowSeconds: bigint,
): string | undefined {
  try {
    const { rest } = splitAtKey(certificate);
    const names = readStrings(rest.subarray(12), 2);
    const [critical, , , ca = Buffer.alloc(0), signature = Buffer.alloc(0)] = readStrings(
      names.rest.subarray(16),
    ).parts;
    const principals = readStrings(names.parts[1] ?? Buffer.alloc(0)).parts.map(String);
    if (!cas.some((trusted) => trusted.equals(ca))) return 'it is not from a trusted CA';
    if (!verifySignature(ca, certificate.subarray(0, -4 - signature.length), signature))
      return 'its signature is wrong';
    if (rest.readUInt32BE(8) !== TYPES.host) return 'it is not a host certificate';
    if (principals.length > 0 && !principals.includes(host)) return `it is for ${principals.join(', ')}`;
    if (nowSeconds < names.rest.readBigUInt64BE(0) || nowSeconds >= names.rest.readBigUInt64BE(8))
      return 'it is not valid now';
    return critical?.length ? 'it has critical options' : undefined;
  } catch {
    return 'it is malformed';
  }
}

function splitAtKey(certificate: Buffer): { key: Buffer; rest: Buffer } {
  const algorithm = algorithmOf(certificate).replace(CERTIFICATE_SUFFIX, '');
  const { parts, rest } = readStrings(certificate, algorithm === 'ssh-ed25519' ? 3 : 4);
  return { key: strings(algorithm, ...parts.slice(2)), rest };
}

/** Sorted by name. A value is wrapped twice; a flag has none. */
function optionList(options: Record<string, string> = {}): Buffer {
  const sorted = Object.entries(options).sort(([a], [b]) => (a < b ? -1 : 1));
  return strings(...sorted.flatMap(([name, value]) => [name, value === '' ? '' : strings(value)]));
}
