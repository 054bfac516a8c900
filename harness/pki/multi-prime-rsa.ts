// An RSA key of four primes (RFC 8017) takes a fraction of the time to make, and its public half is like any other.
import { createPrivateKey, generatePrime, type KeyObject } from 'node:crypto';

const EXPONENT = 65_537n;

/** Only for signing: its two factors are not prime, so it must not be sent to a device as a private key. */
export async function multiPrimeRsaKey(bits: number): Promise<KeyObject> {
  const [a, b, c, d] = await Promise.all([prime(bits / 4), prime(bits / 4), prime(bits / 4), prime(bits / 4)]);
  const [p, q] = [a * b, c * d];
  const [orderP, orderQ] = [(a - 1n) * (b - 1n), (c - 1n) * (d - 1n)];
  if ((p * q).toString(2).length !== bits || (orderP * orderQ) % EXPONENT === 0n) return multiPrimeRsaKey(bits);
  const secret = inverse(EXPONENT, orderP * orderQ);
  const numbers = {
    n: p * q,
    e: EXPONENT,
    d: secret,
    p,
    q,
    dp: secret % orderP,
    dq: secret % orderQ,
    qi: inverse(q, p),
  };
  const fields = Object.entries(numbers).map(([name, value]) => [name, base64url(value)] as const);
  return createPrivateKey({ format: 'jwk', key: { kty: 'RSA', ...Object.fromEntries(fields) } });
}

function prime(bits: number): Promise<bigint> {
  return new Promise((resolve, reject) =>
    generatePrime(bits, { bigint: true }, (error, value) => (error ? reject(error) : resolve(value))),
  );
}

function inverse(value: bigint, modulus: bigint): bigint {
  let [remainder, next, factor, nextFactor] = [modulus, value % modulus, 0n, 1n];
  while (next > 0n) {
    const quotient = remainder / next;
    [remainder, next, factor, nextFactor] = [next, remainder % next, nextFactor, factor - quotient * nextFactor];
  }
  return (factor + modulus) % modulus;
}

function base64url(value: bigint): string {
  const hex = value.toString(16);
  return Buffer.from(hex.length % 2 ? `0${hex}` : hex, 'hex').toString('base64url');
}
