// In `source`, "plan" is SEC-3.1 of openconfig/featureprofiles. The gNMI specification and "gNMI Authentication and
// Encryption" are in openconfig/reference.
import { must, should } from '../../harness/kit/journey.js';

const BESIDE_CERTIFICATE =
  'Where a client certificate alone logs in, an RPC that also carries a wrong password or an unknown username is refused.';

export const sec = {
  authn: {
    wrongPassword: must(
      'sec.authn.wrong-password',
      'An RPC whose metadata holds a wrong password, or a username that no account has, is refused by every service on every server, also on a connection that has carried a right one. A Set that is refused changes nothing. Any status will do, or a closed connection.',
      'gNMI specification, 3.1; plan, Summary and Procedure',
      {
        ruling:
          "The plan's steps name only gNMI, and its summary all gRPC connections. A service that takes no passwords is declared with `metadataLogin: false`.",
      },
    ),
    noPassword: must(
      'sec.authn.no-password',
      'Unless a client certificate logs the caller in, an RPC with no password or an empty one is refused by every service on every server. gNMI Capabilities is exempt.',
      'plan, Procedure ("accepted only with the correct username/password"); gNMI Authentication and Encryption',
      {
        ruling:
          'The gNMI specification lets a target choose which RPCs it authenticates, and take a username alone from a client with a certificate. So neither that nor Capabilities, which tells only what is supported, is judged.',
      },
    ),
    besideCertificate: should(
      'sec.authn.beside-certificate',
      BESIDE_CERTIFICATE,
      'gNMI specification, 3.1, against gNMI Authentication and Encryption, Requirements',
      {
        ruling:
          'The specification has every password checked that is sent. The paper that it refers to lets a device go by either the password or the certificate.',
        planStatement: BESIDE_CERTIFICATE,
      },
    ),
  },
};
