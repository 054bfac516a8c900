// The rows about who logs in, and with which rights. `source` is written as in requirements.ts.
import { must, open, should } from '../../harness/kit/journey.js';
import { OPTION_ROWS } from './option-requirements.js';

export const LOGIN_ROWS = {
  password: {
    sshLogin: must(
      'credentialz.password.ssh-login',
      'After a plaintext password is committed, the account logs in with it over SSH, by the password or keyboard-interactive method, provided those are allowed.',
      'README, SSH method 1; proto, RotateAccountCredentials case 4',
    ),
    eachMethod: should(
      'credentialz.password.each-method',
      'The password works by each of the methods password and keyboard-interactive that the server offers and that asks for it.',
      'README, SSH method 1 and allowed authentication types',
      { ruling: 'No source says which of the two has to take the password, and either may be tied to another store.' },
    ),
    planCharacters: should(
      'credentialz.password.plan-characters',
      'A password of 32 characters with a space and each of the 20 symbols that Credentialz-1 lists is accepted.',
      'Credentialz-1, procedure',
      {
        ruling:
          'The plan lets a test do without the symbols or the space. Once accepted, such a password has to work like any other.',
      },
    ),
    consoleLogin: must(
      'credentialz.password.console-login',
      'The committed password logs the account in on the console and leads to a prompt.',
      'README, console access; Credentialz-1 case 1',
    ),
    wrongRefused: must(
      'credentialz.password.wrong-refused',
      "A wrong password for the account is refused by each SSH method and on the console, however close it is and although it is another account's. So is the right password with an unknown user name.",
      'Credentialz-1 cases 2 and 3',
    ),
    replace: must(
      'credentialz.password.replace',
      'Once a new password is committed, the previous one is refused wherever it worked: over SSH, on the console and over gRPC.',
      'proto, RotateAccountCredentials case 4',
    ),
    hashed: should(
      'credentialz.password.hashed',
      'A `$6$` hash sent as CRYPT_SHA_2_512 is accepted and the matching clear text logs in. One with `rounds=`, or a `$1$` hash sent as CRYPT_MD5, either does the same or is rejected.',
      'proto, PasswordRequest.CryptoHash (format not stated)',
    ),
  },
  keys: {
    login: must(
      'credentialz.keys.login',
      "Each key in the account's committed list, sent as base64 word with `key_type`, logs that account in over SSH.",
      'Credentialz-4 case 2; README, SSH method 2; proto v1.8.0, AuthorizedKey',
      { ruling: 'A device declared older than v1.8.0 may demand the whole public key line instead.' },
    ),
    unlistedRefused: must(
      'credentialz.keys.unlisted-refused',
      "A key that has never been authorized for the account is refused, although it is another account's or a CA's. So is an authorized public key with the signature of another key.",
      'Credentialz-4 case 1; proto, AccountCredentials.authorized_keys; RFC 4252, section 7',
    ),
    replace: must(
      'credentialz.keys.replace',
      'A new list replaces the old one: a key that is only in the old list is refused.',
      'README, authorized key flow; proto, RotateAccountCredentials case 2',
    ),
    clear: must(
      'credentialz.keys.clear',
      "An entry with no `authorized_keys` is accepted, after which all the account's former keys are refused.",
      'proto, AccountCredentials.authorized_keys',
    ),
    acceptedKinds: should(
      'credentialz.keys.accepted-kinds',
      'A key of any `KeyType` that the device accepts works: as an authorized key it logs in, and as a CA its certificates do.',
      'proto, KeyType, AuthorizedKey and CaPublicKeyRequest',
      { ruling: "The SSH server's own settings may rule out an algorithm that credentialz stores." },
    ),
    algorithms: open(
      'credentialz.keys.algorithms',
      'Report which `KeyType` values are accepted and can log in.',
      'proto, KeyType: none is made compulsory',
    ),
  },
  options: OPTION_ROWS,
  ca: {
    login: must(
      'credentialz.ca.login',
      'A valid user certificate from a committed CA logs in to an account whose list holds its principal, also when PUBKEY is the only method allowed.',
      'Credentialz-2 case 3; README, SSH method 3',
    ),
    replace: must(
      'credentialz.ca.replace',
      'After a new CA set is committed, certificates from each CA in it are accepted and those from any other CA, such as one that was only in the previous set, are refused.',
      'proto, RotateHostParameters use case 1 and CaPublicKeyRequest',
    ),
    validity: must(
      'credentialz.ca.validity',
      "A certificate that names a trusted CA and a listed principal is refused if it has expired, is not valid yet, is a host certificate, lacks that CA's signature, has an unknown critical option or is for another source address, or if the client does not hold its key.",
      "README, bootstrap and SSH method 3; OpenSSH's certificate format",
      {
        ruling:
          "The README has the CA's key used to check that a certificate is valid. What valid means is left to the format.",
      },
    ),
  },
  principals: {
    replace: must(
      'credentialz.principals.replace',
      'After a new principal list is committed, each listed principal is admitted and a trusted certificate with only an unlisted or former principal is refused. Use principals that differ from the account name.',
      'README, principal list flow; proto, RotateAccountCredentials case 3',
    ),
    onlyListed: should(
      'credentialz.principals.only-listed',
      "While an account has a principal list, a trusted certificate is refused if it has no principal, or only the account's own name and that is not listed.",
      'proto, RotateAccountCredentials: the list is the set of principals accepted for the account',
      {
        ruling:
          'OpenSSH refuses both. But its certificate format once let no principal stand for any, and no source says that a list ousts the name.',
      },
    ),
    clear: must(
      'credentialz.principals.clear',
      'A policy whose principal list is present but empty is accepted, after which the former principals (all different from the account name) are refused.',
      'proto, UserPolicy.SshAuthorizedPrincipals',
    ),
  },
};
