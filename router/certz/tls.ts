import { constants, type X509Certificate } from 'node:crypto';
import { createSecureContext, type DetailedPeerCertificate, type TlsOptions, type TLSSocket } from 'node:tls';
import { invalid } from '../basics/status-error.js';
import { certificateOf } from '../pki/material.js';
import { chainFlaw } from './large-bundle.js';
import type { SslProfile } from './profiles.js';

/**
 * Node names every trusted CA in its CertificateRequest, which holds 64 KiB, and needs half a minute to load 20,000.
 * So OpenSSL verifies clients against bundles up to this size, and large-bundle.ts against larger ones.
 */
const MAX_OPENSSL_BUNDLE = 200;

function isLarge({ trust }: SslProfile): boolean {
  return (trust?.value.length ?? 0) > MAX_OPENSSL_BUNDLE;
}

export function tlsOptionsOf(profile: SslProfile): TlsOptions {
  const { chain, trust, crls } = profile;
  return {
    cert: chain?.value.certificates.join(''),
    key: chain?.value.key.export({ type: 'pkcs8', format: 'pem' }),
    ca: isLarge(profile) ? [] : (trust?.value.map(String) ?? []),
    crl: crls && [...crls.value],
    requestCert: trust !== undefined,
    rejectUnauthorized: false,
    ALPNProtocols: ['h2'],
    // A resumed session would skip the checks of the client's certificate.
    secureOptions: constants.SSL_OP_NO_TICKET,
  };
}

/** Material that OpenSSL refuses, such as a short key, would otherwise end every later handshake. */
export function requireServable(profile: SslProfile): void {
  try {
    // It refuses no CA, and parsing those is the slow part.
    createSecureContext({ ...tlsOptionsOf(profile), ca: [] });
  } catch (error) {
    throw invalid(`TLS cannot use this material: ${(error as Error).message}`);
  }
}

/** What the client sent, its own certificate first. */
export function clientChainOf(socket: TLSSocket): X509Certificate[] {
  const links = new Set<Partial<DetailedPeerCertificate>>();
  let link: Partial<DetailedPeerCertificate> | undefined = socket.getPeerCertificate(true);
  for (; link && !links.has(link); link = link.issuerCertificate) links.add(link);
  return [...links].flatMap(({ raw }) => (raw ? certificateOf(raw) : []));
}

export async function isTrusted(
  socket: TLSSocket,
  chain: readonly X509Certificate[],
  profile: SslProfile,
): Promise<boolean> {
  if (!isLarge(profile)) return socket.authorized;
  return (await chainFlaw(chain, profile.trust?.value ?? [], profile.crls?.value ?? [])) === undefined;
}
