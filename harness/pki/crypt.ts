import { randomBytes } from 'node:crypto';
import { createRequire } from 'node:module';

type Crypt = (password: string, setting: string) => string;

// Neither package has types that fit an ES module.
const require = createRequire(import.meta.url);

/** A whole crypt(3) string with a new salt: `$6$` is SHA-512, and `$1$` MD5. */
export function crypt(scheme: '$6$' | '$1$', password: string, salt = randomBytes(4).toString('hex')): string {
  // Both take one character for one byte.
  const bytes = Buffer.from(password).toString('latin1');
  if (scheme === '$1$') return (require('apache-md5') as Crypt)(bytes, `$1$${salt}$`);
  return (require('sha512crypt-node') as { sha512crypt: Crypt }).sha512crypt(bytes, salt);
}
