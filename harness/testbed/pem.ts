import { createPrivateKey, X509Certificate, type PrivateKeyInput } from 'node:crypto';
import { UsageError } from '../support/errors.js';
import { decodeText } from '../support/files.js';

const DER_TYPES = ['pkcs8', 'pkcs1', 'sec1'] as const;
/** The object identifier with which an encrypted DER key starts. */
const PBES2 = Buffer.from('2a864886f70d01050d', 'hex');

/** The PEM blocks with this label, tidied. Text around them, indentation and any line ending are tolerated. */
function blocks(bytes: Buffer, label: string): string[] {
  const text = decodeText(bytes) ?? bytes.toString('latin1');
  const found = text.match(new RegExp(`-----BEGIN ${label}-----[^]*?-----END ${label}-----`, 'g')) ?? [];
  return found.map((block) => block.replace(/[ \t]*\r?\n[ \t]*/g, '\n'));
}

/** PEM or DER in, clean PEM out. */
export function certificatesOf(bytes: Buffer): string {
  const found = blocks(bytes, 'CERTIFICATE');
  try {
    return (found.length > 0 ? found : [bytes])
      .map((certificate) => new X509Certificate(certificate).toString())
      .join('');
  } catch {
    throw new UsageError('holds no X.509 certificate. Give one in PEM or DER form.');
  }
}

export function privateKeyOf(bytes: Buffer, passphrase: string | undefined): string {
  const [block] = blocks(bytes, '[A-Z ]*PRIVATE KEY');
  const readings: PrivateKeyInput[] = block
    ? [{ key: block }]
    : DER_TYPES.map((type) => ({ key: bytes, format: 'der', type }));
  for (const reading of readings) {
    try {
      return createPrivateKey({ ...reading, passphrase })
        .export({ type: 'pkcs8', format: 'pem' })
        .toString();
    } catch {
      // DER does not say which of them it is.
    }
  }
  if (!(block ? block.includes('ENCRYPTED') : bytes.subarray(0, 20).includes(PBES2)))
    throw new UsageError('holds no private key that TLS can use. Give one in PEM or DER form.');
  throw new UsageError(
    passphrase === undefined
      ? 'is encrypted. Give keyPassphrase beside it.'
      : 'cannot be decrypted. Check keyPassphrase.',
  );
}

export function isKeyPair(certificates: string, key: string): boolean {
  return new X509Certificate(certificates).checkPrivateKey(createPrivateKey(key));
}
