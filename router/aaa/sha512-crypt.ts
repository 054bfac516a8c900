// The `$6$` scheme of crypt(3), on Node's own SHA-512: hashing blocks the router, and each login needs it.
import { createHash } from 'node:crypto';

const ALPHABET = './0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz';
const [DEFAULT_ROUNDS, MIN_ROUNDS] = [5000, 1000];
const NOTHING = Buffer.alloc(0);

const sha512 = (parts: Buffer[]): Buffer => createHash('sha512').update(Buffer.concat(parts)).digest();
const times = (count: number, part: Buffer): Buffer[] => Array<Buffer>(count).fill(part);

/** The hash of a password, with the salt and rounds of another hash. */
export function sha512Crypt(plaintext: string, model: string): string {
  const [setting = '', rounds = DEFAULT_ROUNDS, saltText = ''] = /^\$6\$(?:rounds=(\d+)\$)?([^$]*)/.exec(model) ?? [];
  const [password, salt] = [Buffer.from(plaintext), Buffer.from(saltText)];
  const alternate = sha512([password, salt, password]);
  const byLengthBit: Buffer[] = [];
  for (let bits = password.length; bits > 0; bits >>= 1) byLengthBit.push(bits & 1 ? alternate : password);
  let digest = sha512([password, salt, Buffer.alloc(password.length, alternate), ...byLengthBit]);

  const ofPassword = Buffer.alloc(password.length, sha512(times(password.length, password)));
  const ofSalt = Buffer.alloc(salt.length, sha512(times(16 + digest.readUInt8(0), salt)));
  for (let round = 0; round < Math.max(Number(rounds), MIN_ROUNDS); round++) {
    const [first, last] = round % 2 ? [ofPassword, digest] : [digest, ofPassword];
    digest = sha512([first, round % 3 ? ofSalt : NOTHING, round % 7 ? ofPassword : NOTHING, last]);
  }
  return `${setting}$${encode(digest)}`;
}

/** Groups of three bytes that lie 21 apart, each from its least significant six bits on. */
function encode(digest: Buffer): string {
  const digits = (value: number, count: number): string =>
    Array.from({ length: count }, (_, place) => ALPHABET.charAt((value >> (6 * place)) & 63)).join('');
  const groups = Array.from({ length: 21 }, (_, group) =>
    [0, 1, 2].reduce((value, place) => (value << 8) | digest.readUInt8(group + 21 * ((group + place) % 3)), 0),
  );
  return groups.map((value) => digits(value, 4)).join('') + digits(digest.readUInt8(63), 2);
}
