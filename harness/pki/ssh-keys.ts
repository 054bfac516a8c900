import { createHash, createPublicKey, generateKeyPair, randomBytes, sign, verify, type KeyObject } from 'node:crypto';
import { promisify } from 'node:util';
import { multiPrimeRsaKey } from './multi-prime-rsa.js';
import { algorithmOf, mpint, readStrings, strings, uint32 } from './ssh-wire.js';

const KEY_KINDS = ['ed25519', 'rsa-4096', 'ecdsa-p256', 'ecdsa-p384', 'ecdsa-p521', 'rsa-2048', 'rsa-3072'] as const;
export type KeyKind = (typeof KEY_KINDS)[number];

const HASHES: Record<string, string | null> = {
  'ssh-ed25519': null,
  'rsa-sha2-256': 'sha256',
  'rsa-sha2-512': 'sha512',
  'ecdsa-sha2-nistp256': 'sha256',
  'ecdsa-sha2-nistp384': 'sha384',
  'ecdsa-sha2-nistp521': 'sha512',
};

const generate = promisify(generateKeyPair);

export class SshKeyPair {
  /** The public key in wire form. */
  readonly blob: Buffer;
  /** The text of an unencrypted OpenSSH key file. */
  readonly privateText: string;

  static async generate(kind: KeyKind): Promise<SshKeyPair> {
    const size = Number(/\d+$/.exec(kind));
    const pair = kind.startsWith('rsa')
      ? generate('rsa', { modulusLength: size })
      : kind.startsWith('ecdsa')
        ? generate('ec', { namedCurve: `P-${size}` })
        : generate('ed25519');
    return new SshKeyPair(kind, (await pair).privateKey);
  }

  /** For a user or a CA, whose private key stays here. Large RSA keys are then much quicker to make. */
  static async generateForSigning(kind: KeyKind): Promise<SshKeyPair> {
    const isSlow = kind === 'rsa-3072' || kind === 'rsa-4096';
    return isSlow ? new SshKeyPair(kind, await multiPrimeRsaKey(Number(kind.slice(-4)))) : SshKeyPair.generate(kind);
  }

  private constructor(
    readonly kind: KeyKind,
    private readonly privateKey: KeyObject,
  ) {
    const { publicFields, privateFields } = wireFields(privateKey);
    this.blob = strings(...publicFields);
    this.privateText = keyFile(this.blob, strings(...privateFields));
  }

  get line(): string {
    return publicLine(this.blob);
  }

  /** The signature in wire form. */
  sign(data: Buffer, algorithm = signatureAlgorithmOf(this.blob)): Buffer {
    const raw = sign(HASHES[algorithm] ?? null, data, { key: this.privateKey, dsaEncoding: 'ieee-p1363' });
    const half = raw.length / 2;
    return strings(
      algorithm,
      algorithm.startsWith('ecdsa') ? strings(mpint(raw.subarray(0, half)), mpint(raw.subarray(half))) : raw,
    );
  }
}

export function publicLine(blob: Buffer): string {
  return `${algorithmOf(blob)} ${blob.toString('base64')}`;
}

/** The blob of a whole line or of its base64 word. */
export function blobOfLine(line: string): Buffer {
  return Buffer.from(/(?:^|\s)(AAAA[\w+/=]+)/.exec(line)?.[1] ?? '', 'base64');
}

export function fingerprint(blob: Buffer): string {
  return `${algorithmOf(blob)} SHA256:${createHash('sha256').update(blob).digest('base64').replace(/=+$/, '')}`;
}

function signatureAlgorithmOf(blob: Buffer): string {
  return algorithmOf(blob).replace('ssh-rsa', 'rsa-sha2-512');
}

/** Undefined if the blob is no public key of a kind that credentialz knows. */
export function kindOf(blob: Buffer): KeyKind | undefined {
  const key = publicKeyOf(blob);
  const bits = key?.asymmetricKeyDetails?.modulusLength;
  const name = bits ? `rsa-${bits}` : algorithmOf(blob).replace(/^ssh-|sha2-nist/, '');
  return key && KEY_KINDS.find((kind) => kind === name);
}

export function verifySignature(blob: Buffer, data: Buffer, signature: Buffer): boolean {
  try {
    const [name, bytes = Buffer.alloc(0)] = [algorithmOf(signature), readStrings(signature, 2).parts[1]];
    const [key, hash] = [publicKeyOf(blob), HASHES[name]];
    if (!key || hash === undefined || name.replace(/^rsa-.*/, 'ssh-rsa') !== algorithmOf(blob)) return false;
    const width = Math.ceil(Number(name.slice(-3)) / 8);
    const padded = (scalar: Buffer): Buffer =>
      Buffer.from(
        scalar
          .toString('hex')
          .padStart(width * 2, '0')
          .slice(-width * 2),
        'hex',
      );
    const raw = name.startsWith('ecdsa') ? Buffer.concat(readStrings(bytes).parts.map(padded)) : bytes;
    return verify(hash, data, { key, dsaEncoding: 'ieee-p1363' }, raw);
  } catch {
    return false;
  }
}

export function publicKeyOf(blob: Buffer): KeyObject | undefined {
  try {
    const [name, first = Buffer.alloc(0), second = Buffer.alloc(0)] = readStrings(blob).parts;
    const text = (bytes: Buffer): string => bytes.toString('base64url');
    const half = (second.length + 1) / 2;
    const key =
      String(name) === 'ssh-ed25519'
        ? { kty: 'OKP', crv: 'Ed25519', x: text(first) }
        : String(name) === 'ssh-rsa'
          ? { kty: 'RSA', e: text(first), n: text(second) }
          : {
              kty: 'EC',
              crv: String(first).replace('nistp', 'P-'),
              x: text(second.subarray(1, half)),
              y: text(second.subarray(half)),
            };
    return createPublicKey({ key, format: 'jwk' });
  } catch {
    return undefined;
  }
}

function wireFields(key: KeyObject): Record<'publicFields' | 'privateFields', (string | Buffer)[]> {
  const jwk = key.export({ format: 'jwk' });
  const bytes = (name: string): Buffer => Buffer.from(String(jwk[name]), 'base64url');
  const numbers = (...names: string[]): Buffer[] => names.map((name) => mpint(bytes(name)));
  if (jwk.kty === 'RSA') {
    return {
      publicFields: ['ssh-rsa', ...numbers('e', 'n')],
      privateFields: ['ssh-rsa', ...numbers('n', 'e', 'd', 'qi', 'p', 'q')],
    };
  }
  if (jwk.kty === 'OKP') {
    const publicFields = ['ssh-ed25519', bytes('x')];
    return { publicFields, privateFields: [...publicFields, Buffer.concat([bytes('d'), bytes('x')])] };
  }
  const curve = String(jwk.crv).replace('P-', 'nistp');
  const publicFields = [`ecdsa-sha2-${curve}`, curve, Buffer.concat([Buffer.of(4), bytes('x'), bytes('y')])];
  return { publicFields, privateFields: [...publicFields, ...numbers('d')] };
}

function keyFile(publicBlob: Buffer, privateFields: Buffer): string {
  const check = randomBytes(4);
  const content = Buffer.concat([check, check, privateFields, strings('')]);
  const padding = Buffer.of(1, 2, 3, 4, 5, 6, 7).subarray(0, (8 - (content.length % 8)) % 8);
  const header = Buffer.concat([Buffer.from('openssh-key-v1\0'), strings('none', 'none', ''), uint32(1)]);
  const body = Buffer.concat([header, strings(publicBlob, Buffer.concat([content, padding]))]).toString('base64');
  return `-----BEGIN OPENSSH PRIVATE KEY-----\n${body.replace(/.{1,70}/g, '$&\n')}-----END OPENSSH PRIVATE KEY-----\n`;
}

/** The public half of a private key, in wire form. */
export function publicBlobOf(key: KeyObject): Buffer {
  return strings(...wireFields(key).publicFields);
}
