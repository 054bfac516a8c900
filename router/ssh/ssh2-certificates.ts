// The router's only use of ssh2's internals. ssh2 knows no certificates, and labels a host's signature with the
// negotiated algorithm, where OpenSSH demands the plain one. Tested against OpenSSH in tests/interop.
import type { Connection, ParsedKey, PublicKeyAuthContext } from 'ssh2';
import { CERTIFICATE_SUFFIX, parseCertificate, type Certificate } from '../ssh-keys/certificate.js';
import { parseKey, verifySignature } from '../ssh-keys/keys.js';

interface KeyExchange {
  negotiated: { serverHostKey: string };
  _hostKey: ParsedKey;
  finish(...args: unknown[]): unknown;
}

function disguised(key: ParsedKey, properties: object): ParsedKey {
  return Object.assign(Object.create(key) as ParsedKey, properties);
}

/** Entries for a Server's `hostKeys` that offer the certificate under each algorithm of its key. */
export function certifiedHostKeys(key: ParsedKey, certificate: Certificate): ParsedKey[] {
  const algorithms = key.type === 'ssh-rsa' ? ['rsa-sha2-512', 'rsa-sha2-256'] : [key.type];
  return algorithms.map((name) =>
    disguised(key, { type: name + CERTIFICATE_SUFFIX, getPublicSSH: () => certificate.blob }),
  );
}

/** ssh2 would offer an RSA key under SHA-1 too, whatever it is told. */
export function hostKeyUnder(algorithm: string, key: ParsedKey): ParsedKey {
  return disguised(key, { type: algorithm });
}

/** Call on the `connection` event. It holds for every later key exchange of that connection. */
export function signWithPlainAlgorithm(connection: Connection): void {
  let current: KeyExchange | undefined;
  Object.defineProperty((connection as unknown as { _protocol: object })._protocol, '_kex', {
    get: () => current,
    set(exchange: KeyExchange | undefined) {
      current = exchange;
      const algorithm = exchange?.negotiated.serverHostKey ?? '';
      if (!exchange || !(algorithm.endsWith(CERTIFICATE_SUFFIX) || algorithm.startsWith('rsa-'))) return;
      const finish = exchange.finish.bind(exchange);
      exchange.finish = (...args) => {
        const plain = exchange.negotiated.serverHostKey.replace(CERTIFICATE_SUFFIX, '');
        exchange.negotiated.serverHostKey = plain;
        exchange._hostKey = disguised(exchange._hostKey, { type: plain.startsWith('rsa-') ? 'ssh-rsa' : plain });
        return finish(...args);
      };
    },
  });
}

/** ssh2 unwraps the signature of a plain key, but leaves that of a certificate in wire form. */
export function provesPossession({ key, blob, signature, hashAlgo }: PublicKeyAuthContext): boolean {
  if (!blob || !signature) return false;
  if (key.algo.endsWith(CERTIFICATE_SUFFIX)) {
    const certificate = parseCertificate(key.data);
    return certificate !== undefined && verifySignature(certificate.keyBlob, blob, signature);
  }
  // verify() returns an Error, which is truthy, when it cannot run.
  const verified: unknown = parseKey(key.data)?.verify(blob, signature, hashAlgo);
  return verified === true;
}
