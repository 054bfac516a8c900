import { createHash, randomBytes, timingSafeEqual } from 'node:crypto';
import { createRequire } from 'node:module';
import {
  PasswordRequest_CryptoHash_HashType as HashType,
  type PasswordRequest_Password as Password,
} from '../../proto/gen/gnsi/credentialz_pb.js';
import { invalid } from '../basics/status-error.js';
import { sha512Crypt } from './sha512-crypt.js';

type Crypt = (password: string, setting: string) => string;

// The package has no types that fit an ES module.
const require = createRequire(import.meta.url);
const md5crypt = require('apache-md5') as Crypt;

const MAX_PASSWORD_BYTES = 1024;
/** Hashing blocks the whole router, so one account must not be able to ask for minutes of it. */
const MAX_ROUNDS = 100_000;
const FORMATS: Partial<Record<HashType, RegExp>> = {
  [HashType.CRYPT_MD5]: /^\$1\$[^$\s]{0,8}\$[./\dA-Za-z]{22}$/,
  [HashType.CRYPT_SHA_2_512]: /^\$6\$(?:rounds=(\d+)\$)?[^$\s]{1,16}\$[./\dA-Za-z]{86}$/,
};

/** Every RPC presents the password, and the hash never leaves memory, so a fast one is the right kind. */
export function hashPlaintext(password: string, salt = randomBytes(8).toString('hex')): string {
  return `$sha256$${salt}$${createHash('sha256').update(salt).update(password).digest('hex')}`;
}

export function storedHash(password: Password | undefined): string {
  const given = password?.value;
  if (given?.case === 'plaintext') {
    if (given.value !== '' && Buffer.byteLength(given.value) <= MAX_PASSWORD_BYTES) return hashPlaintext(given.value);
    throw invalid(`a password must have 1 to ${MAX_PASSWORD_BYTES} bytes`);
  }
  if (given?.case !== 'cryptoHash') throw invalid('the request has no password');
  const match = FORMATS[given.value.hashType]?.exec(given.value.hashValue);
  if (!match) throw invalid('hash_value must be a whole crypt(3) string of the given hash_type');
  if (Number(match[1] ?? 0) > MAX_ROUNDS) throw invalid(`a hash can have at most ${MAX_ROUNDS} rounds`);
  return given.value.hashValue;
}

export function matchesPassword(hash: string, password: string): boolean {
  if (Buffer.byteLength(password) > MAX_PASSWORD_BYTES) return false;
  const digestOf = (text: string): Buffer => Buffer.from(text.slice(text.lastIndexOf('$')));
  const [expected, actual] = [digestOf(hash), digestOf(rehash(hash, password))];
  return expected.length === actual.length && timingSafeEqual(expected, actual);
}

function rehash(hash: string, password: string): string {
  if (hash.startsWith('$6$')) return sha512Crypt(password, hash);
  // The package takes one character for one byte.
  if (hash.startsWith('$1$')) return md5crypt(Buffer.from(password).toString('latin1'), hash);
  return hashPlaintext(password, hash.split('$')[2]);
}
