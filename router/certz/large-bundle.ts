// Path validation for the bundles that Node cannot hand to OpenSSL. Tested against `openssl verify` in tests/interop.
import 'reflect-metadata';
import type { X509Certificate } from 'node:crypto';
import * as x509 from '@peculiar/x509';
import { groupBy } from '../basics/group-by.js';

const MAX_DEPTH = 8;
const CLIENT_AUTH = '1.3.6.1.5.5.7.3.2';
/** Basic constraints, key usage, extended key usage and subject alternative name. */
const UNDERSTOOD_EXTENSIONS = ['2.5.29.19', '2.5.29.15', '2.5.29.37', '2.5.29.17'];
const NAME_CONSTRAINTS = '2.5.29.30';

const indexes = new WeakMap<readonly X509Certificate[], Map<string, X509Certificate[]>>();

/** Why a client's certificates do not lead to a root of the bundle, or undefined if they do. */
export async function chainFlaw(
  sent: readonly X509Certificate[],
  bundle: readonly X509Certificate[],
  crls: readonly string[],
): Promise<string | undefined> {
  const path = pathToRoot(sent, bundle)?.map(
    (certificate) => new x509.X509Certificate(new Uint8Array(certificate.raw)),
  );
  if (!path) return 'no trusted root has issued it';
  const lists = crls.map((pem) => new x509.X509Crl(pem));
  for (const [depth, certificate] of path.entries()) {
    const flaw =
      ownFlaw(certificate, depth) ?? (await revocationFlaw(certificate, path[depth + 1] ?? certificate, lists));
    if (flaw) return `${certificate.subject}: ${flaw}`;
  }
  return undefined;
}

function pathToRoot(
  sent: readonly X509Certificate[],
  bundle: readonly X509Certificate[],
): X509Certificate[] | undefined {
  const index = indexes.get(bundle) ?? groupBy(bundle, ({ subject }) => subject);
  indexes.set(bundle, index);
  const path = sent.slice(0, 1);
  for (let last = path.at(-1); last && path.length <= MAX_DEPTH; last = path.at(-1)) {
    const child = last;
    const trusted = index.get(child.issuer) ?? [];
    const issuer = [...trusted, ...sent].find(
      (candidate) => child.checkIssued(candidate) && child.verify(candidate.publicKey),
    );
    if (!issuer) return undefined;
    if (issuer.raw.equals(child.raw)) return trusted.includes(issuer) ? path : undefined;
    path.push(issuer);
  }
  return undefined;
}

function ownFlaw(certificate: x509.X509Certificate, depth: number): string | undefined {
  const now = new Date();
  const constraints = certificate.getExtension(x509.BasicConstraintsExtension);
  const usages = certificate.getExtension(x509.KeyUsagesExtension)?.usages;
  if (now < certificate.notBefore || now > certificate.notAfter) return 'it is not valid now';
  if (
    certificate.extensions.some(
      ({ type, critical }) => type === NAME_CONSTRAINTS || (critical && !UNDERSTOOD_EXTENSIONS.includes(type)),
    )
  ) {
    return 'it has an extension that the router cannot enforce';
  }
  if (certificate.getExtension(x509.ExtendedKeyUsageExtension)?.usages.includes(CLIENT_AUTH) === false)
    return 'it is not for clients';
  if (depth === 0) {
    const canSign =
      usages === undefined || (usages & (x509.KeyUsageFlags.digitalSignature | x509.KeyUsageFlags.keyAgreement)) !== 0;
    return canSign ? undefined : 'its key is not for signatures';
  }
  if (!constraints?.ca) return 'it is no CA';
  return depth - 1 > (constraints.pathLength ?? Infinity) ? 'its path length is exceeded' : undefined;
}

/** As with OpenSSL: once there is any CRL, every issuer needs a current one. */
async function revocationFlaw(
  certificate: x509.X509Certificate,
  issuer: x509.X509Certificate,
  crls: readonly x509.X509Crl[],
): Promise<string | undefined> {
  if (crls.length === 0) return undefined;
  const now = new Date();
  for (const crl of crls.toSorted((a, b) => Number(b.thisUpdate) - Number(a.thisUpdate))) {
    const isCurrent = crl.issuer === issuer.subject && crl.thisUpdate <= now && now <= (crl.nextUpdate ?? now);
    if (isCurrent && (await crl.verify({ publicKey: issuer })))
      return crl.findRevoked(certificate) ? 'it is revoked' : undefined;
  }
  return 'its issuer has no current CRL';
}
