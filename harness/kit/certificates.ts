// X.509 keys, certificates and bundles, and what a TLS server presents.
export type { TlsSettings } from '../clients/common/tls.js';
export { digestOf, isTestCertificate, presentedCertificate, TEST_SERVER_NAME } from '../dut/management-tls.js';
export type { ClientCertificate } from '../dut/test-tls.js';
export { fillerRoots, pkcs7Der, pkcs7Of } from '../pki/bundles.js';
export {
  BACKDATING_MS,
  certify,
  issue,
  newCrl,
  newRoot,
  newTlsKey,
  pemOf,
  readCsr,
  requestInfo,
  type Certificate,
  type Contents,
  type Identity,
  type SigningRequest,
  type TlsKey,
  type TlsKeyKind,
} from '../pki/x509.js';
