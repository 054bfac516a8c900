// Keys in the formats of ietf-crypto-types. What cannot be read is undefined.
import { createPrivateKey, createPublicKey, type KeyObject, type X509Certificate } from 'node:crypto';
import type { Subtree } from '../datastore/subtree.js';
import { certificatesInPkcs7 } from '../pki/material.js';
import { parseKey, type SshKey } from '../ssh-keys/keys.js';

const PRIVATE_FORMATS = {
  'rsa-private-key-format': 'pkcs1',
  'ec-private-key-format': 'sec1',
  'one-asymmetric-key-format': 'pkcs8',
} as const;

function attempt<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch {
    return undefined;
  }
}

export function privateKeyOf(entry: Subtree): KeyObject | undefined {
  const type = PRIVATE_FORMATS[entry.text('private-key-format') as keyof typeof PRIVATE_FORMATS];
  return attempt(() => createPrivateKey({ key: entry.bytes('cleartext-private-key') ?? '', format: 'der', type }));
}

export function publicKeyOf(entry: Subtree): KeyObject | undefined {
  const key = entry.bytes('public-key') ?? Buffer.alloc(0);
  if (entry.text('public-key-format') !== 'ssh-public-key-format')
    return attempt(() => createPublicKey({ key, format: 'der', type: 'spki' }));
  const parsed = parseKey(key);
  // ssh2 would also read a line of text.
  return parsed?.getPublicSSH().equals(key) ? attempt(() => createPublicKey(parsed.getPublicPEM())) : undefined;
}

export function certificatesOf(entry: Subtree): X509Certificate[] | undefined {
  return attempt(() => certificatesInPkcs7(entry.bytes('cert-data') ?? Buffer.alloc(0)));
}

/** In the format that is made for its kind. */
export function exported(key: KeyObject): { format: keyof typeof PRIVATE_FORMATS; der: Buffer } {
  const kind = key.asymmetricKeyType;
  const format =
    kind === 'rsa' ? 'rsa-private-key-format' : kind === 'ec' ? 'ec-private-key-format' : 'one-asymmetric-key-format';
  return { format, der: key.export({ format: 'der', type: PRIVATE_FORMATS[format] }) };
}

/** ssh2 reads RSA and the NIST curves from PEM, and nothing else. */
export function sshKeyOf(key: KeyObject): SshKey | undefined {
  return attempt(() =>
    parseKey(key.export({ format: 'pem', type: key.asymmetricKeyType === 'rsa' ? 'pkcs1' : 'sec1' })),
  );
}

export function spkiOf(key: KeyObject): Buffer {
  return (key.type === 'public' ? key : createPublicKey(key)).export({ format: 'der', type: 'spki' });
}
