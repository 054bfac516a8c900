// SSH key material in the forms that credentialz carries.
import { DAY, memoized, SECOND, type Instant } from '../../../harness/kit/basics.js';
import { implementsGnsi, type Profile } from '../../../harness/kit/device.js';
import {
  blobOfLine,
  kindOf,
  signCertificate,
  SshKeyPair,
  type CertificateFields,
  type KeyKind,
} from '../../../harness/kit/ssh.js';
import { KeyGen, KeyType } from '../../../proto/gen/gnsi/credentialz_pb.js';

export const KEY_ENUMS: Record<KeyKind, { keyType: KeyType; keyGen: KeyGen; since?: string }> = {
  ed25519: { keyType: KeyType.ED25519, keyGen: KeyGen.SSH_KEY_TYPE_EDDSA_ED25519 },
  'rsa-4096': { keyType: KeyType.RSA_4096, keyGen: KeyGen.SSH_KEY_TYPE_RSA_4096 },
  'ecdsa-p256': { keyType: KeyType.ECDSA_P_256, keyGen: KeyGen.SSH_KEY_TYPE_ECDSA_P_256 },
  'ecdsa-p384': { keyType: KeyType.ECDSA_P_384, keyGen: KeyGen.SSH_KEY_TYPE_ECDSA_P_384, since: '1.7.0' },
  'ecdsa-p521': { keyType: KeyType.ECDSA_P_521, keyGen: KeyGen.SSH_KEY_TYPE_ECDSA_P_521 },
  'rsa-2048': { keyType: KeyType.RSA_2048, keyGen: KeyGen.SSH_KEY_TYPE_RSA_2048 },
  'rsa-3072': { keyType: KeyType.RSA_3072, keyGen: KeyGen.SSH_KEY_TYPE_RSA_3072, since: '1.7.0' },
};

/** The kinds that the device's release knows, in the order to try them. */
export function kindsFor(profile: Profile): KeyKind[] {
  return (Object.keys(KEY_ENUMS) as KeyKind[]).filter((kind) => implementsGnsi(profile, KEY_ENUMS[kind].since ?? '0'));
}

export type Purpose = 'user' | 'ca' | 'host';

/** The sources disagree on encodings. The first is what upstream's tests send. */
export const ENCODINGS = {
  user: ['base64 word', 'whole line'],
  ca: ['base64 word', 'whole line'],
  host: ['key file', 'key file in base64'],
} as const;

export interface Key {
  pair: SshKeyPair;
  encoding: (typeof ENCODINGS)[Purpose][number];
}

export function encoded({ pair, encoding }: Key): Buffer {
  const forms = {
    'base64 word': pair.blob.toString('base64'),
    'whole line': pair.line,
    'key file': pair.privateText,
    'key file in base64': Buffer.from(pair.privateText).toString('base64'),
  };
  return Buffer.from(forms[encoding]);
}

/** One key of each kind for the whole run, since RSA keys take seconds to make. */
export const sampleKey = memoized((kind: KeyKind) => SshKeyPair.generate(kind));

export function decodeReturnedKey(bytes: Uint8Array): { blob: Buffer; encoding: string } {
  const raw = Buffer.from(bytes);
  if (kindOf(raw)) return { blob: raw, encoding: 'binary blob' };
  const text = raw.toString().trim();
  return { blob: blobOfLine(text), encoding: text.startsWith('AAAA') ? 'base64 word' : 'whole line' };
}

export const PERMITS = {
  'permit-pty': '',
  'permit-port-forwarding': '',
  'permit-agent-forwarding': '',
  'permit-X11-forwarding': '',
};

/** A CA of the suite. Its certificates are dated by the device's clock, or to suit any clock where that is not known. */
export class Authority {
  /** In seconds since the epoch. */
  readonly expiry: bigint;
  private readonly start: bigint;

  constructor(
    readonly key: Key,
    private readonly now: Instant | undefined,
  ) {
    // From a day ago, in case the device's SSH server has another idea of the time zone.
    this.start = now === undefined || now < DAY ? 0n : (now - DAY) / SECOND;
    this.expiry = (now === undefined ? farFuture() : now + 30n * DAY) / SECOND;
  }

  withKey(key: Key): Authority {
    return new Authority(key, this.now);
  }

  /** The fields of a user certificate that is valid, and restricts nothing. */
  userFields(key: Buffer, principals: readonly string[]): CertificateFields {
    return { type: 'user', key, principals, validAfter: this.start, validBefore: this.expiry, extensions: PERMITS };
  }

  certify(type: 'user' | 'host', key: Buffer, principal: string, extensions: Record<string, string> = {}): Buffer {
    return signCertificate(this.key.pair, {
      type,
      key,
      principals: [principal],
      validAfter: this.start,
      validBefore: this.expiry,
      extensions: type === 'user' ? { 'permit-pty': '', ...extensions } : extensions,
    });
  }
}

/** Later than any device's clock is likely to be. */
export function farFuture(): Instant {
  return (BigInt(Date.now()) * SECOND) / 1000n + 3650n * DAY;
}
