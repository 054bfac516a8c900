import { createPublicKey } from 'node:crypto';
import { KeyGen, KeyType } from '../../proto/gen/gnsi/credentialz_pb.js';
import { invalid } from '../basics/status-error.js';
import { HOST_CERTIFICATE, parseCertificate, type Certificate } from '../ssh-keys/certificate.js';
import { parseKey, publicLine, type KeyKind, type SshKey } from '../ssh-keys/keys.js';

const KINDS: readonly (KeyKind & { keyType: KeyType; keyGen: KeyGen })[] = [
  { type: 'ssh-ed25519', keyType: KeyType.ED25519, keyGen: KeyGen.SSH_KEY_TYPE_EDDSA_ED25519 },
  { type: 'ecdsa-sha2-nistp256', keyType: KeyType.ECDSA_P_256, keyGen: KeyGen.SSH_KEY_TYPE_ECDSA_P_256 },
  { type: 'ecdsa-sha2-nistp384', keyType: KeyType.ECDSA_P_384, keyGen: KeyGen.SSH_KEY_TYPE_ECDSA_P_384 },
  { type: 'ecdsa-sha2-nistp521', keyType: KeyType.ECDSA_P_521, keyGen: KeyGen.SSH_KEY_TYPE_ECDSA_P_521 },
  { type: 'ssh-rsa', bits: 2048, keyType: KeyType.RSA_2048, keyGen: KeyGen.SSH_KEY_TYPE_RSA_2048 },
  { type: 'ssh-rsa', bits: 3072, keyType: KeyType.RSA_3072, keyGen: KeyGen.SSH_KEY_TYPE_RSA_3072 },
  { type: 'ssh-rsa', bits: 4096, keyType: KeyType.RSA_4096, keyGen: KeyGen.SSH_KEY_TYPE_RSA_4096 },
];

export function canGenerate(keyGen: KeyGen): boolean {
  return KINDS.some((kind) => kind.keyGen === keyGen);
}

export function kindToGenerate(keyGen: KeyGen): KeyKind {
  const kind = KINDS.find((candidate) => candidate.keyGen === keyGen);
  if (!kind) throw invalid('the router cannot generate that kind of key');
  return kind;
}

export function publicKeyMessage(key: SshKey): { publicKey: Uint8Array; keyType: KeyType } {
  return { publicKey: Buffer.from(publicLine(key)), keyType: keyTypeOf(key) };
}

/** Takes the base64 word or the whole line, and returns the binary blob. */
export function parsePublicKey(bytes: Uint8Array, declared: KeyType): Buffer {
  const key = parseKey(blobOf(bytes));
  const keyType = key && !key.isPrivateKey() ? keyTypeOf(key) : KeyType.UNSPECIFIED;
  if (!key || keyType === KeyType.UNSPECIFIED) throw invalid('a key is not an OpenSSH public key of a known KeyType');
  if (declared !== KeyType.UNSPECIFIED && declared !== keyType) throw invalid('key_type does not fit the key');
  return key.getPublicSSH();
}

/** Takes the text of a key file, or that text in base64. */
export function parsePrivateKey(bytes: Uint8Array): SshKey {
  const text = Buffer.from(bytes).toString();
  const key = parseKey(text.includes('-----BEGIN') ? text : Buffer.from(text, 'base64').toString());
  if (key?.isPrivateKey() && keyTypeOf(key) !== KeyType.UNSPECIFIED) return key;
  throw invalid('private_key is not an unencrypted OpenSSH private key of a known KeyType');
}

export function parseHostCertificate(bytes: Uint8Array): Certificate {
  const certificate = parseCertificate(blobOf(bytes));
  if (certificate?.type === HOST_CERTIFICATE) return certificate;
  throw invalid('certificate is not a correctly signed OpenSSH host certificate');
}

function blobOf(bytes: Uint8Array): Buffer {
  const words = Buffer.from(bytes).toString().trim().split(/\s+/);
  return Buffer.from(words[1] ?? words[0] ?? '', 'base64');
}

function keyTypeOf(key: SshKey): KeyType {
  try {
    const bits = createPublicKey(key.getPublicPEM()).asymmetricKeyDetails?.modulusLength;
    return KINDS.find((kind) => kind.type === key.type && kind.bits === bits)?.keyType ?? KeyType.UNSPECIFIED;
  } catch {
    return KeyType.UNSPECIFIED;
  }
}
