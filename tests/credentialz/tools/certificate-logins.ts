// Turns a case of certificate-cases.ts into a login.
import { signCertificate, type SshCredential, type SshKeyPair } from '../../../harness/kit/ssh.js';
import type { CertificateCase } from '../cases/certificate-cases.js';
import type { Authority } from './keys.js';

/** Every certificate is for the same key, so that a device which remembers a key once admitted is found out. */
export interface Holder {
  username: string;
  principal: string;
  key: SshKeyPair;
  /** Of the same kind, and trusted for nothing. */
  stranger: SshKeyPair;
}

export function loginWith(
  ca: Authority,
  { username, principal, key, stranger }: Holder,
  { fields, trick }: Pick<CertificateCase, 'fields' | 'trick'> = {},
): SshCredential {
  const trusted = ca.key.pair;
  if (trick === 'bare key' || trick === 'bare CA key') return { username, key: trick === 'bare key' ? key : trusted };
  const signers: Partial<Record<string, Pick<SshKeyPair, 'blob' | 'sign'>>> = {
    'unknown CA': stranger,
    'self-signed': key,
    'forged CA': { blob: trusted.blob, sign: (data) => stranger.sign(data) },
  };
  const signedFor = trick === 'altered' ? '_'.repeat(principal.length) : principal;
  const certificate = signCertificate(signers[trick ?? ''] ?? trusted, {
    ...ca.userFields(key.blob, [signedFor]),
    ...fields,
  });
  if (trick === 'altered') certificate.write(principal, certificate.indexOf(signedFor));
  // The last byte of an Ed25519 signature has spare bits.
  const place = certificate.length - 8;
  if (trick === 'bad signature') certificate.writeUInt8(certificate.readUInt8(place) ^ 1, place);
  return { username, key, certificate, signer: trick === 'not held' ? stranger : key };
}
