import 'reflect-metadata';
import { KeyObject, type webcrypto } from 'node:crypto';
import { isIP } from 'node:net';
import * as x509 from '@peculiar/x509';
import { CSRSuite, type CSRParams } from '../../proto/gen/gnsi/certz_pb.js';
import { invalid } from '../basics/status-error.js';

const HASHES = ['SHA-256', 'SHA-384', 'SHA-512'];
const rsa = (modulusLength: number): object => ({
  name: 'RSASSA-PKCS1-v1_5',
  modulusLength,
  publicExponent: Uint8Array.of(1, 0, 1),
});
const ecdsa = (namedCurve: string): object => ({ name: 'ECDSA', namedCurve });

/** In the order of the enum, which starts at 1. */
const SUITES = [
  ...[rsa(2048), rsa(3072), rsa(4096), ecdsa('P-256'), ecdsa('P-384'), ecdsa('P-521')].flatMap((key) =>
    HASHES.map((hash) => ({ ...key, hash })),
  ),
  { name: 'Ed25519' },
] as webcrypto.Algorithm[];

export function canGenerateCsr(params: CSRParams | undefined): params is CSRParams {
  if (!params) return false;
  const addresses = [params.ipAddress, ...(params.san?.ips ?? [])].filter(Boolean);
  return (
    params.csrSuite !== CSRSuite.CSRSUITE_CIPHER_UNSPECIFIED &&
    params.csrSuite in CSRSuite &&
    params.commonName !== '' &&
    addresses.every(isIP)
  );
}

export async function generateCsr(params: CSRParams | undefined): Promise<{ pem: string; key: KeyObject }> {
  const algorithm = SUITES[(params?.csrSuite ?? 0) - 1];
  if (!canGenerateCsr(params) || !algorithm)
    throw invalid('a CSR needs a known csr_suite, a common_name and well-formed addresses');
  const keys = (await crypto.subtle.generateKey(algorithm, true, ['sign', 'verify'])) as webcrypto.CryptoKeyPair;
  const { country, state, city, organization, organizationalUnit, commonName, emailId, ipAddress, san } = params;
  const subject = {
    C: country,
    ST: state,
    L: city,
    O: organization,
    OU: organizationalUnit,
    CN: commonName,
    E: emailId,
  };
  const names = Object.entries({
    dns: san?.dns,
    email: san?.emails,
    ip: [ipAddress, ...(san?.ips ?? [])],
    url: san?.uris,
  }).flatMap(([type, values = []]) => values.filter(Boolean).map((value) => ({ type, value }) as x509.JsonGeneralName));

  const request = await x509.Pkcs10CertificateRequestGenerator.create({
    name: Object.entries(subject)
      .filter(([, value]) => value)
      .map(([type, value]) => ({ [type]: [value] })),
    keys,
    signingAlgorithm: algorithm,
    extensions: names.length > 0 ? [new x509.SubjectAlternativeNameExtension(names)] : [],
  });
  return { pem: `${request.toString('pem')}\n`, key: KeyObject.from(keys.privateKey) };
}
