import type { Exclusions } from './exclusion.js';

const NO_CSR = 'The router then says no to a CSR, or to some. Which ones it makes is a MAY.';
const STATUS = 'The request fails either way, and no source names the status.';
const NO_SOURCE = 'The router then refuses a certificate or key source of its own, which is a MAY.';
const NO_POLICY = 'The router then refuses authentication policies, which is OPEN.';
const NO_PKCS7 = 'The router then refuses PKCS#7, and certz.trust.pkcs7 lets concatenated PEM pass instead.';
const THROWN = 'The check throws instead, and the server refuses the client just the same.';
const TEXT = 'It is the text of an error.';
const ONLY_PEM = 'The router then refuses DER, and the proto asks for PEM.';
const CRL_DATES = 'No source says what a CRL that is not yet or no longer current does.';
const OWN_VERIFIER = "Which of its two verifiers takes a small bundle is the router's own business.";
const BY_SIGNATURE =
  'Its signature still ties a CRL to the issuer, and no source says what one that is not current does.';

export const CERTZ: Exclusions = {
  'certz/csr.ts': [
    { code: 'if (!params) return false;', only: '!params', becomes: 'params', kind: 'no requirement', why: NO_CSR },
    { code: 'if (!params) return false;', only: '!params', becomes: 'true', kind: 'no requirement', why: NO_CSR },
    {
      code: 'if (!params) return false;',
      only: '!params',
      becomes: 'false',
      kind: 'no requirement',
      why: 'A request without params gets an error in place of a no.',
    },
    {
      code: '[params.ipAddress, ...(params.san?.ips ?? [])].filter(Boolean)',
      only: '[params.ipAddress, ...(params.san?.ips ?? [])].filter(Boolean)',
      kind: 'no requirement',
      why: NO_CSR,
    },
    {
      code: '[params.ipAddress, ...(params.san?.ips ?? [])].filter(Boolean)',
      only: 'params.san?.ips',
      kind: 'no requirement',
      why: NO_CSR,
    },
    {
      code: '[params.ipAddress, ...(params.san?.ips ?? [])].filter(Boolean)',
      only: '[]',
      kind: 'no requirement',
      why: NO_CSR,
    },
    {
      code: "params.csrSuite !== CSRSuite.CSRSUITE_CIPHER_UNSPECIFIED &&\n    params.csrSuite in CSRSuite &&\n    params.commonName !== '' &&\n    addresses.every(isIP)",
      becomes: 'false',
      kind: 'no requirement',
      why: NO_CSR,
    },
    { code: 'addresses.every(isIP)', kind: 'no requirement', why: NO_CSR },
    { code: 'params?.csrSuite', kind: 'no requirement', why: STATUS },
    {
      code: 'names.length > 0',
      becomes: 'true',
      kind: 'no requirement',
      why: 'A CSR without names gets an empty SAN extension, of which no row and no gNSI source speaks.',
    },
    {
      code: 'names.length > 0',
      becomes: 'names.length >= 0',
      kind: 'no requirement',
      why: 'A CSR without names gets an empty SAN extension, of which no row and no gNSI source speaks.',
    },
  ],
  'certz/entities.ts': [
    {
      code: 'entities.length === 0',
      becomes: 'false',
      kind: 'no requirement',
      why: 'No source says what an upload without entities gets.',
    },
    {
      code: "'trustBundlePcks7'",
      kind: 'no requirement',
      why: 'The router then refuses a field that the proto has deprecated.',
    },
    {
      code: "case 'authenticationPolicy':\n        if (!entity.value.policy.value) throw invalid('the authentication policy is empty');\n        return { policy: versioned(entity.value.policy.value, labels) };",
      becomes: "case 'authenticationPolicy':",
      kind: 'no requirement',
      why: NO_POLICY,
    },
    { code: "'authenticationPolicy'", kind: 'no requirement', why: NO_POLICY },
    {
      code: '!entity.value.policy.value',
      kind: 'no requirement',
      why: 'Which authentication policies a device takes is OPEN.',
    },
    { code: "default:\n        throw invalid('an entity is empty');", kind: 'no requirement', why: STATUS },
    {
      code: 'certificates.length === 0',
      becomes: 'false',
      kind: 'no requirement',
      why: 'No source says whether a trust bundle may be empty.',
    },
    { code: 'certificates[0]?.checkPrivateKey', kind: 'equivalent', why: 'A chain has at least one certificate.' },
    { code: 'node.certificate?.certificateType', kind: 'no requirement', why: STATUS },
    {
      code: 'const identities: Partial<Record<CertSource, TlsIdentity>> = {\n      [CertSource.IDEVID]: server,\n      [CertSource.OIDEVID]: owned,\n      [CertSource.SELFSIGNED]: selfSigned,\n    };',
      kind: 'no requirement',
      why: NO_SOURCE,
    },
    {
      code: '!identity',
      kind: 'no requirement',
      why: 'The router then refuses its own certificates, which are a MAY, or an unknown source with another status.',
    },
    {
      code: "onboard(source: CertSource): Chain {\n    const { server, owned, selfSigned } = this.factory;\n    const identities: Partial<Record<CertSource, TlsIdentity>> = {\n      [CertSource.IDEVID]: server,\n      [CertSource.OIDEVID]: owned,\n      [CertSource.SELFSIGNED]: selfSigned,\n    };\n    const identity = identities[source];\n    if (!identity) throw invalid('the cert_source is not known');\n    return chainOf(identity);\n  }",
      becomes: '{}',
      kind: 'no requirement',
      why: NO_SOURCE,
    },
    { code: 'const source = certificate?.certificateType;', kind: 'no requirement', why: STATUS },
    {
      code: "source?.case !== 'certSource'",
      only: "source?.case !== 'certSource'",
      becomes: 'true',
      kind: 'no requirement',
      why: NO_SOURCE,
    },
    { code: "source?.case !== 'certSource'", only: "'certSource'", kind: 'no requirement', why: NO_SOURCE },
    { code: "source?.case !== 'certSource'", only: 'source?.case', kind: 'no requirement', why: STATUS },
    {
      code: "source?.value ?? certificate?.certificate ?? ''",
      only: 'source?.value',
      kind: 'no requirement',
      why: STATUS,
    },
    {
      code: "source?.value ?? certificate?.certificate ?? ''",
      only: 'certificate?.certificate',
      kind: 'no requirement',
      why: STATUS,
    },
    {
      code: "source?.value ?? certificate?.certificate ?? ''",
      only: "''",
      kind: 'equivalent',
      why: 'Neither text is a certificate.',
    },
    {
      code: 'certificate?.privateKeyType',
      kind: 'equivalent',
      why: 'A node without a certificate has been refused before its key is read.',
    },
    {
      code: "source?.case === 'rawPrivateKey'",
      only: 'source?.case',
      kind: 'equivalent',
      why: 'A node without a certificate has been refused before its key is read.',
    },
    {
      code: 'certificate?.privateKey.length',
      only: 'certificate?.privateKey',
      kind: 'equivalent',
      why: 'A node without a certificate has been refused before its key is read.',
    },
    {
      code: 'certificate?.privateKey.length',
      only: 'certificate?.privateKey.length',
      becomes: 'false',
      kind: 'no requirement',
      why: 'The router then refuses a field that the proto has deprecated.',
    },
    {
      code: 'source?.value === KeySource.IDEVID_TPM',
      only: 'source?.value',
      kind: 'equivalent',
      why: 'A node without a certificate has been refused before its key is read.',
    },
    {
      code: 'source?.value === KeySource.IDEVID_TPM',
      only: 'source?.value === KeySource.IDEVID_TPM',
      becomes: 'false',
      kind: 'no requirement',
      why: NO_SOURCE,
    },
    {
      code: 'source?.value === KeySource.SELFSIGNED',
      only: 'source?.value',
      kind: 'equivalent',
      why: 'A node without a certificate has been refused before its key is read.',
    },
    {
      code: 'source?.value === KeySource.SELFSIGNED',
      only: 'source?.value === KeySource.SELFSIGNED',
      becomes: 'false',
      kind: 'no requirement',
      why: NO_SOURCE,
    },
    { code: '!generatedKey', becomes: 'false', kind: 'no requirement', why: STATUS },
  ],
  'certz/large-bundle.ts': [
    { code: 'pathToRoot(sent, bundle)?.map', kind: 'equivalent', why: THROWN },
    { code: 'if (!path)', becomes: 'false', kind: 'equivalent', why: THROWN },
    {
      code: "'no trusted root has issued it'",
      kind: 'equivalent',
      why: 'The caller only asks whether there is a flaw.',
    },
    {
      code: '`${certificate.subject}: ${flaw}`',
      kind: 'equivalent',
      why: 'The caller only asks whether there is a flaw.',
    },
    {
      code: 'path.length <= MAX_DEPTH',
      becomes: 'path.length < MAX_DEPTH',
      kind: 'no requirement',
      why: "The longest path is the router's own limit.",
    },
    { code: 'if (!issuer)', becomes: 'false', kind: 'equivalent', why: THROWN },
    {
      code: 'now < certificate.notBefore || now > certificate.notAfter',
      becomes: 'now <= certificate.notBefore',
      kind: 'equivalent',
      why: "It differs for one millisecond of the router's clock.",
    },
    {
      code: 'now < certificate.notBefore || now > certificate.notAfter',
      becomes: 'now >= certificate.notAfter',
      kind: 'equivalent',
      why: "It differs for one millisecond of the router's clock.",
    },
    { code: 'constraints?.ca', becomes: 'constraints.ca', kind: 'equivalent', why: THROWN },
    {
      code: '(a, b) => Number(b.thisUpdate) - Number(a.thisUpdate)',
      kind: 'no requirement',
      why: 'No source says which of two CRLs of one issuer in one bundle counts.',
    },
    { code: 'crl.thisUpdate <= now', becomes: 'true', kind: 'no requirement', why: CRL_DATES },
    { code: 'crl.thisUpdate <= now', becomes: 'crl.thisUpdate < now', kind: 'no requirement', why: CRL_DATES },
    { code: 'now <= (crl.nextUpdate ?? now)', becomes: 'true', kind: 'no requirement', why: CRL_DATES },
    {
      code: 'now <= (crl.nextUpdate ?? now)',
      becomes: 'now < (crl.nextUpdate ?? now)',
      kind: 'no requirement',
      why: CRL_DATES,
    },
    {
      code: 'now <= (crl.nextUpdate ?? now)',
      becomes: 'crl.nextUpdate && now',
      kind: 'no requirement',
      why: CRL_DATES,
    },
    {
      code: "'its issuer has no current CRL'",
      kind: 'no requirement',
      why: 'What becomes of the clients of a CA without a CRL is open.',
    },
    {
      code: 'path.length <= MAX_DEPTH',
      becomes: 'true',
      kind: 'no requirement',
      why: "The longest path is the router's own limit.",
    },
    {
      code: 'last && path.length <= MAX_DEPTH',
      becomes: 'last || path.length <= MAX_DEPTH',
      kind: 'no requirement',
      why: "The longest path is the router's own limit.",
    },
    {
      code: 'crl.issuer === issuer.subject && crl.thisUpdate <= now && now <= (crl.nextUpdate ?? now)',
      only: 'crl.issuer === issuer.subject && crl.thisUpdate <= now && now <= (crl.nextUpdate ?? now)',
      becomes: 'true',
      kind: 'no requirement',
      why: BY_SIGNATURE,
    },
    {
      code: 'crl.issuer === issuer.subject && crl.thisUpdate <= now && now <= (crl.nextUpdate ?? now)',
      becomes: 'crl.issuer === issuer.subject && crl.thisUpdate <= now || now <= (crl.nextUpdate ?? now)',
      kind: 'no requirement',
      why: BY_SIGNATURE,
    },
    {
      code: 'crl.issuer === issuer.subject && crl.thisUpdate <= now',
      only: 'crl.issuer === issuer.subject && crl.thisUpdate <= now',
      kind: 'no requirement',
      why: BY_SIGNATURE,
    },
    { code: 'crl.issuer === issuer.subject', becomes: 'true', kind: 'no requirement', why: BY_SIGNATURE },
  ],
  'pki/material.ts': [
    { code: "'1.2.840.113549.1.7.2'", kind: 'no requirement', why: NO_PKCS7 },
    {
      code: 'recentCertificates.size >= MAX_RECENT_CERTIFICATES',
      kind: 'equivalent',
      why: 'It decides only when a cache is emptied.',
    },
    { code: 'catch {\n    throw invalid(`${what} cannot be parsed`);\n  }', kind: 'no requirement', why: STATUS },
    { code: "block.split('-----')[1] ?? ''", only: "''", kind: 'equivalent', why: 'Neither text can be parsed.' },
    { code: "'a certificate'", kind: 'no requirement', why: TEXT },
    { code: "'the PKCS#7 bundle'", kind: 'no requirement', why: TEXT },
    { code: "'the private key'", kind: 'no requirement', why: TEXT },
    { code: "'a CRL'", kind: 'no requirement', why: TEXT },
    {
      code: "text.includes('-----BEGIN CERTIFICATE-----')",
      kind: 'no requirement',
      why: 'The router then takes one of PKCS#7 and concatenated PEM, and either passes certz.trust.pkcs7.',
    },
    { code: '() => blocksOf(text).flatMap(certificatesInPkcs7)', kind: 'no requirement', why: NO_PKCS7 },
    {
      code: '(node: forge.asn1.Asn1 | undefined): forge.asn1.Asn1[] =>\n    Array.isArray(node?.value) ? node.value : []',
      kind: 'no requirement',
      why: 'The router then refuses PKCS#7, for which concatenated PEM may pass, or is less strict about its structure.',
    },
    { code: "asn1.fromDer(der.toString('latin1')", kind: 'no requirement', why: NO_PKCS7 },
    {
      code: 'asn1.derToOid(forge.util.createBuffer(type?.value as string)) !== SIGNED_DATA',
      kind: 'no requirement',
      why: 'The router then refuses PKCS#7, for which concatenated PEM may pass, or is less strict about its structure.',
    },
    {
      code: '(node: forge.asn1.Asn1): boolean =>\n    node.tagClass === asn1.Class.CONTEXT_SPECIFIC && node.type === asn1.Type.NONE',
      kind: 'no requirement',
      why: 'The router then refuses PKCS#7, for which concatenated PEM may pass, or is less strict about its structure.',
    },
    { code: "getBytes(), 'latin1'", kind: 'no requirement', why: NO_PKCS7 },
    {
      code: "key.includes('-----BEGIN') ? key : { key, format: 'der', type: 'pkcs8' }",
      kind: 'no requirement',
      why: ONLY_PEM,
    },
  ],
  'certz/profiles.ts': [
    {
      code: "version: ''",
      kind: 'no requirement',
      why: "No source gives the factory's certificate and bundle a version.",
    },
  ],
  'certz/service.ts': [
    {
      code: "AddProfileRequest): object {\n    if (id === '')",
      becomes: 'false',
      kind: 'no requirement',
      why: 'No source says what AddProfile does with an empty id.',
    },
    {
      code: "AddProfileRequest): object {\n    if (id === '')",
      becomes: '"Stryker was here!"',
      kind: 'no requirement',
      why: 'No source says what AddProfile does with an empty id.',
    },
    {
      code: 'this.store.committed.size >= MAX_PROFILES',
      becomes: 'false',
      kind: 'no requirement',
      why: "The number of profiles is the router's own limit.",
    },
    {
      code: 'this.store.committed.size >= MAX_PROFILES',
      becomes: 'this.store.committed.size > MAX_PROFILES',
      kind: 'no requirement',
      why: "The number of profiles is the router's own limit.",
    },
    {
      code: 'this.isBound(id)',
      becomes: 'false',
      kind: 'no requirement',
      why: 'certz.profile.delete-bound is OPEN: the proto protects a profile in use, and the README only the default one.',
    },
    {
      code: '{ product: PRODUCT, rootsOfTrust: [] }',
      kind: 'no requirement',
      why: "The format of the manifest is the vendor's.",
    },
    { code: "rotateRequest.case !== 'certificates'", becomes: 'false', kind: 'no requirement', why: STATUS },
    {
      code: "state.profileId ?? ''",
      only: "''",
      kind: 'equivalent',
      why: 'A request has been validated, which sets the id, before it is applied.',
    },
    { code: 'slots[slot]?.version', kind: 'equivalent', why: 'The slot is one of the keys of `slots`.' },
  ],
  'certz/tls.ts': [
    {
      code: '(trust?.value.length ?? 0) > MAX_OPENSSL_BUNDLE',
      becomes: '(trust?.value.length ?? 0) >= MAX_OPENSSL_BUNDLE',
      kind: 'no requirement',
      why: "Which of its two verifiers takes a bundle of 200 is the router's own business.",
    },
    {
      code: 'isLarge(profile) ? [] : (trust?.value.map(String) ?? [])',
      only: '[]',
      kind: 'equivalent',
      why: 'Node finds no certificate in the text, so no CA is trusted either way.',
    },
    {
      code: 'export function requireServable(profile: SslProfile): void {\n  try {\n    // It refuses no CA, and parsing those is the slow part.\n    createSecureContext({ ...tlsOptionsOf(profile), ca: [] });\n  } catch (error) {\n    throw invalid(`TLS cannot use this material: ${(error as Error).message}`);\n  }\n}',
      kind: 'no requirement',
      why: 'It refuses what parses and fits but is too weak for OpenSSL, such as a short key. No source asks for that.',
    },
    {
      code: 'profile.trust?.value ?? []',
      only: 'profile.trust?.value',
      kind: 'equivalent',
      why: 'A large profile has a bundle.',
    },
    { code: 'profile.trust?.value ?? []', only: '[]', kind: 'equivalent', why: 'A large profile has a bundle.' },
    {
      code: '(trust?.value.length ?? 0) > MAX_OPENSSL_BUNDLE',
      becomes: 'true',
      kind: 'no requirement',
      why: OWN_VERIFIER,
    },
    { code: '!isLarge(profile)', becomes: 'false', kind: 'no requirement', why: OWN_VERIFIER },
  ],
};
