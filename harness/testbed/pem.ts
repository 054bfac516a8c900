import { createPrivateKey, X509Certificate } from 'node:crypto';
import { UsageError } from '../support/errors.js';
import { decodeText } from '../support/files.js';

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
  const isEncrypted = block?.includes('ENCRYPTED') ?? false;
  if (isEncrypted && passphrase === undefined) throw new UsageError('is encrypted. Give keyPassphrase beside it.');
  try {
    const key = createPrivateKey(block ? { key: block, passphrase } : { key: bytes, format: 'der', type: 'pkcs8' });
    return key.export({ type: 'pkcs8', format: 'pem' }).toString();
  } catch {
    throw new UsageError(
      isEncrypted ? 'cannot be decrypted. Check keyPassphrase.' : 'holds no private key. Give one in PEM form.',
    );
  }
}

export function isKeyPair(certificates: string, key: string): boolean {
  return new X509Certificate(certificates).checkPrivateKey(createPrivateKey(key));
}
