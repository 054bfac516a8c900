import { createPrivateKey, sign, verify } from 'node:crypto';
import ssh2, { type ParsedKey } from 'ssh2';
import { WireReader } from './wire-reader.js';

export type SshKey = ParsedKey;

export interface KeyKind {
  type: SshKey['type'];
  /** For RSA. */
  bits?: number;
}

/** By signature algorithm. `ssh-rsa` is missing on purpose: it signs with SHA-1. */
const SIGNATURES = new Map<string, { keyType: string; hash: string | null; scalarBytes?: number }>([
  ['ssh-ed25519', { keyType: 'ssh-ed25519', hash: null }],
  ['rsa-sha2-256', { keyType: 'ssh-rsa', hash: 'sha256' }],
  ['rsa-sha2-512', { keyType: 'ssh-rsa', hash: 'sha512' }],
  ['ecdsa-sha2-nistp256', { keyType: 'ecdsa-sha2-nistp256', hash: 'sha256', scalarBytes: 32 }],
  ['ecdsa-sha2-nistp384', { keyType: 'ecdsa-sha2-nistp384', hash: 'sha384', scalarBytes: 48 }],
  ['ecdsa-sha2-nistp521', { keyType: 'ecdsa-sha2-nistp521', hash: 'sha512', scalarBytes: 66 }],
]);

/** A private key file, a public key line or a public key blob. */
export function parseKey(data: string | Buffer): SshKey | undefined {
  try {
    const key = ssh2.utils.parseKey(data) as SshKey | Error | undefined;
    return key instanceof Error ? undefined : key;
  } catch {
    return undefined;
  }
}

export function publicLine(key: SshKey): string {
  return `${key.type} ${key.getPublicSSH().toString('base64')}`;
}

export async function generateKey(kind: KeyKind): Promise<SshKey> {
  const text = await new Promise<string>((resolve, reject) => {
    const done = (error: Error | null, pair: { private: string }): void =>
      error ? reject(error) : resolve(pair.private);
    if (kind.type === 'ssh-ed25519') ssh2.utils.generateKeyPair('ed25519', {}, done);
    else if (kind.type === 'ssh-rsa') ssh2.utils.generateKeyPair('rsa', { bits: kind.bits ?? 3072 }, done);
    else ssh2.utils.generateKeyPair('ecdsa', { bits: Number(kind.type.slice(-3)) as 256 | 384 | 521 }, done);
  });
  // ssh2 drops the leading zero byte of about one Ed25519 key in 256, and then cannot read it.
  const key = parseKey(text);
  if (key?.type !== 'ssh-ed25519') return key ?? generateKey(kind);
  // ssh2 would parse the key for each signature, which takes ten times as long as signing.
  const privateKey = createPrivateKey(key.getPrivatePEM());
  return Object.assign(key, { sign: (data: Buffer) => sign(null, data, privateKey) });
}

/** `signature` is in wire form: the algorithm's name, then its bytes. */
export function verifySignature(keyBlob: Buffer, data: Buffer, signature: Buffer): boolean {
  try {
    const reader = new WireReader(signature);
    const algorithm = SIGNATURES.get(reader.text());
    const key = parseKey(keyBlob);
    if (!key || algorithm?.keyType !== key.type) return false;
    const bytes = algorithm.scalarBytes ? fixedWidthScalars(reader.bytes(), algorithm.scalarBytes) : reader.bytes();
    return verify(algorithm.hash, data, { key: key.getPublicPEM(), dsaEncoding: 'ieee-p1363' }, bytes);
  } catch {
    return false;
  }
}

function fixedWidthScalars(mpints: Buffer, width: number): Buffer {
  const scalars = new WireReader(mpints).all((reader) => reader.bytes());
  return Buffer.concat(scalars.map((scalar) => Buffer.concat([Buffer.alloc(width), scalar]).subarray(-width)));
}
