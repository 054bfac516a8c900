// Logging in over SSH and on the console, SSH keys and certificates, and the rotations of credentialz.
export { pollSparingly } from '../clients/limits/sparing-poll.js';
export { SshConnection, Unanswered } from '../clients/ssh/connection.js';
export { isByKey, type SshCredential } from '../clients/ssh/handshake.js';
export { algorithmsFor } from '../clients/ssh/host-trust.js';
export { readOffer, tryCipher } from '../clients/ssh/kexinit.js';
export { LoginRefused } from '../clients/ssh/login-refused.js';
export type { Offer } from '../clients/ssh/opening.js';
export { FORWARD_TO, LISTEN_ON, type Privilege } from '../clients/ssh/privileges.js';
export { CliSession, outcomeOf } from '../clients/terminal/cli.js';
export {
  ACCOUNT_ROTATION,
  HOST_ROTATION,
  knownMethods,
  methodsRequest,
  toolRequest,
  uniqueVersion,
  type AccountRequest,
  type AccountRotation,
  type HostRequest,
  type HostRotation,
} from '../dut/credentialz.js';
export { DeviceSsh } from '../dut/ssh.js';
export { atConsole } from '../operations/at-console.js';
export { crypt } from '../pki/crypt.js';
export { CERTIFICATE_ID, isCertificate, signCertificate, type CertificateFields } from '../pki/ssh-certificates.js';
export {
  blobOfLine,
  fingerprint,
  kindOf,
  publicBlobOf,
  publicKeyOf,
  publicLine,
  SshKeyPair,
  type KeyKind,
} from '../pki/ssh-keys.js';
export { algorithmOf, strings, uint32 } from '../pki/ssh-wire.js';
