// In `source`, "proto", "README" and "HIBA contract" are those of credentialz in openconfig/gnsi. Credentialz-n is a
// test plan of openconfig/featureprofiles, and "Go test" its implementation there.
import { may, must, open, should } from '../../harness/kit/journey.js';
import { LOGIN_ROWS } from './login-requirements.js';

const IF_SERVED =
  'The proto has the value reported as it was sent, but nothing makes the YANG module compulsory. So a wrong value fails, and an absent leaf only misses credentialz.telemetry.labels-served.';
const COUNTERS =
  'The proto has no counters, and nothing makes the YANG module compulsory, so this has the level of the authz and pathz counters.';

export const credentialz = {
  rotate: {
    response: must(
      'credentialz.rotate.response',
      "Each accepted request other than `finalize` is answered by one response whose oneof member has the same name as the request's.",
      'proto, sequences of both Rotate RPCs',
    ),
    liveBeforeFinalize: must(
      'credentialz.rotate.live-before-finalize',
      'Once answered, a new password, key list, principal list, CA set, host key, host certificate, method list or principal tool works on new SSH connections although `finalize` has not been sent.',
      'proto, validation step of both Rotate RPCs; README, validation step of each flow',
      {
        ruling:
          'Where a run may not finalize, a host change without effect fails this row, whether or not a finalize would have brought the effect.',
      },
    ),
    finalizeCommits: must(
      'credentialz.rotate.finalize-commits',
      'After `finalize` the change is in force and stays so once the stream has ended. A further rotation can then be started.',
      'proto, commit step of both Rotate RPCs',
      { ruling: 'No response to `finalize` is defined, so its effect is judged and not how the stream ends.' },
    ),
    rollbackOnCancel: must(
      'credentialz.rotate.rollback-on-cancel',
      'If the client cancels before `finalize`, the last committed password, keys or principals of each account work again, and all that the stream has brought are refused.',
      'proto, RotateAccountCredentials cases 1 to 4',
    ),
    hostRollbackOnCancel: must(
      'credentialz.rotate.host-rollback-on-cancel',
      'If the client cancels before `finalize`, the earlier CA set, host keys and host certificates are back in use, also after `generate_keys`.',
      'proto, RotateHostParameters use cases 1 to 3',
    ),
    settingsRollback: should(
      'credentialz.rotate.settings-rollback',
      'A cancel also restores the allowed methods, the principal tool, the GLOME settings, and the `version` and `created-on` leaves.',
      'README, validate-then-finalize flows, by implication; YANG leaf descriptions',
    ),
    rollbackOnDisconnect: should(
      'credentialz.rotate.rollback-on-disconnect',
      'A half-close or a closed connection without `finalize` has the same effect as a cancel.',
      'proto, by implication: only finalize commits',
    ),
    rollbackOnRejection: should(
      'credentialz.rotate.rollback-on-rejection',
      'A stream that the device ends by rejecting a later request has the same effect as a cancel.',
      'proto, by implication: only finalize commits',
    ),
    lockReleased: should(
      'credentialz.rotate.lock-released',
      'However a rotation has ended, one of either kind can then be started.',
      'proto, service Credentialz, by implication: only one that is in progress keeps others out',
    ),
    batch: must(
      'credentialz.rotate.batch',
      'One request may name several accounts, and one stream may carry a key request followed by a principal request. A single `finalize` commits them all. If the device takes further requests on a stream, the last for each credential holds.',
      'proto, RotateAccountCredentials case 1, AuthorizedKeysRequest, AuthorizedUsersRequest, PasswordRequest',
      {
        ruling:
          'Each account gets a version of its own. No source shows any other sequence of requests, so a device may reject one.',
      },
    ),
    otherKindsKept: must(
      'credentialz.rotate.other-kinds-kept',
      "A rotation of an account's password, keys or principals leaves its credentials of the other two kinds working.",
      'proto, RotateAccountCredentials cases 2 to 4',
    ),
    othersKept: should(
      'credentialz.rotate.others-kept',
      "A rotation changes nothing that it does not name: other accounts, an account's rights, other host settings, and their `version` and `created-on` leaves.",
      'proto, account fields and the use cases of RotateHostParameters; README, whose flows each change one thing',
      {
        ruling:
          'The summary of RotateAccountCredentials speaks of replacing the policy, while its messages and the README work account by account. So this is no MUST.',
      },
    ),
    exclusive: must(
      'credentialz.rotate.exclusive',
      'While one rotation is open, a second of either kind is rejected, at the latest on its first request, and changes nothing. Any non-OK code passes.',
      'proto, service Credentialz',
      { ruling: 'The rule was written for the two rotations and names no status code.' },
    ),
    readsDuringRotation: open(
      'credentialz.rotate.reads-during-rotation',
      'Report whether `GetPublicKeys` and `CanGenerateKey` are answered while a rotation is open.',
      'proto, service Credentialz: the one-at-a-time rule speaks of two RPCs, the service has four',
    ),
    finalizeTimeout: open(
      'credentialz.rotate.finalize-timeout',
      'Report whether the device ends a rotation that is left waiting, when, with what status, and whether it rolls back.',
      'proto is silent; openconfig/gnsi#83',
    ),
    invalidKeepsOld: should(
      'credentialz.rotate.invalid-keeps-old',
      "A malformed authorized key is rejected and the account's earlier keys keep working. A request of any kind that is rejected for one of its entries changes nothing.",
      'proto, RotateAccountCredentials: only a valid policy replaces the old one',
    ),
    unusualRequests: open(
      'credentialz.rotate.unusual-requests',
      'Report status and effect for `finalize` sent first, a request with no member, empty CA, artifact and method lists, and a certificate that fits no host key.',
      'proto and README are silent',
    ),
  },
  account: {
    unknown: open(
      'credentialz.account.unknown',
      'Report whether a request for an account that does not exist is rejected (and with what code), ignored, or creates the account. Rejection is the expected reading.',
      'proto, account fields, against the summary of Credentialz-1; issue on a class field',
      { ruling: 'The proto requires the account to exist but does not say what happens otherwise.' },
    ),
  },
  version: {
    reuseRejected: must(
      'credentialz.version.reuse-rejected',
      'On a device declared v1.7.0 or later, an account request without `force_overwrite` that repeats the current `version` of the same account and credential kind ends the stream with ALREADY_EXISTS (6). The committed credential stays.',
      'proto v1.7.0, RotateAccountCredentialsRequest.force_overwrite',
      {
        ruling:
          'v1.6.0 has no such rule, and later releases leave its scope unclear. Only the narrowest case is a MUST. The clean-up of Credentialz-4 in featureprofiles repeats the version of its keys without `force_overwrite`, and fails on an error. So a device that passes that test accepts a reused version, and fails this row if it is declared v1.7.0 or later.',
      },
    ),
    forceOverwrite: must(
      'credentialz.version.force-overwrite',
      'On a device declared v1.7.0 or later, the same request with `force_overwrite` true is accepted and takes effect.',
      'proto v1.7.0, RotateAccountCredentialsRequest.force_overwrite',
    ),
    freshAccepted: should(
      'credentialz.version.fresh-accepted',
      'A version is not in use for being the start of the current one, for differing from it in case or by an ending, or for having been sent in a rotation that was cancelled.',
      'proto, version fields: the text is transparent to the device; force_overwrite',
    ),
    forceOnFinalize: should(
      'credentialz.version.force-on-finalize',
      'On a device declared v1.7.0 or later, a `finalize` with `force_overwrite` true commits like any other.',
      'proto v1.7.0, RotateAccountCredentialsRequest.force_overwrite',
    ),
    reuseScope: open(
      'credentialz.version.reuse-scope',
      "Report the outcome for an older version, another account's version, unchanged material under a new version, reuse on the host stream, and any reuse on a v1.6.0 device.",
      'proto is silent; openconfig/gnsi#180',
    ),
  },
  ...LOGIN_ROWS,
  methods: {
    passwordDisabled: must(
      'credentialz.methods.password-disabled',
      'With only PUBKEY allowed, the correct password is refused over SSH by both the password and the keyboard-interactive method.',
      'Credentialz-2 case 1; README, allowed authentication types',
    ),
    pubkeyDisabled: must(
      'credentialz.methods.pubkey-disabled',
      'If the device accepts a list of methods without PUBKEY, an authorized key is then refused.',
      'README, allowed authentication types',
    ),
    asListed: should(
      'credentialz.methods.as-listed',
      'Under each list of methods that the device accepts, a password, keyboard-interactive, key or certificate login works exactly if its method is listed. Certificates go with PUBKEY.',
      'README, allowed authentication types; proto, AllowedAuthenticationRequest',
      {
        ruling:
          'The README shows only PUBKEY alone, and has certificates follow from a trusted CA. Some SSH servers have one switch for both password methods.',
      },
    ),
    consoleUnaffected: must(
      'credentialz.methods.console-unaffected',
      'With only PUBKEY allowed, the correct password still works on the console.',
      'Credentialz-2 case 2',
      {
        ruling:
          'Only the plan says so, but as an expected result, and the README speaks of the methods of the SSH server alone.',
      },
    ),
  },
  host: {
    getPublicKeys: must(
      'credentialz.host.get-public-keys',
      '`GetPublicKeys` returns OK and includes every plain host key that an SSH handshake presents, as a whole line, a base64 word or a binary blob, and no key that has been replaced or rolled back. Report the encoding.',
      'proto, GetPublicKeys',
      {
        ruling:
          'The proto asks for each configured key, however it came there. A key that the host presents is configured.',
      },
    ),
    keyType: should(
      'credentialz.host.key-type',
      'The `key_type` of each key that `GetPublicKeys` or `generate_keys` returns names its algorithm and size.',
      'proto, PublicKey',
      { ruling: 'The field is not called mandatory here, and the key itself tells its type.' },
    ),
    importedKey: must(
      'credentialz.host.imported-key',
      'After a `private_key` is committed, alone or among others, an SSH handshake for its algorithm presents the matching public key, and no certificate of the key that it has replaced.',
      'README, externally created keys; proto, RotateHostParameters use case 2',
    ),
    certificate: must(
      'credentialz.host.certificate',
      'A certificate sent without a private key, for a key that the host has, is accepted. A handshake for its certificate algorithm then presents exactly that certificate.',
      'Credentialz-3; README, host certificate flow and rotation on an existing key',
      {
        ruling: 'The plan wants it seen in a handshake. Its Go test only compares the bare key, which proves nothing.',
      },
    ),
    otherKeys: open(
      'credentialz.host.other-keys',
      'Report whether host keys and certificates of other algorithms are still served after `server_keys` or `generate_keys`.',
      'proto, use case 2 and GenerateKeysRequest, against README certificate-only flows and Go test Credentialz-3',
      { ruling: 'The proto speaks of all server keys, yet the README sends a certificate alone and keeps the key.' },
    ),
  },
  generate: {
    capability: should(
      'credentialz.generate.capability',
      '`CanGenerateKey` returns OK for each `KeyGen` value of the declared release; `can_generate` false is a valid answer for a kind that `generate_keys` rejects, and the only one for UNSPECIFIED.',
      'proto, CanGenerateKey',
    ),
    keys: must(
      'credentialz.generate.keys',
      'For each kind with `can_generate` true, alone or among others in `key_params`, `generate_keys` returns one new public key of that algorithm and size. After `finalize`, a handshake for that algorithm presents it.',
      'proto, GenerateKeysRequest and use case 3; README, generated keys',
      {
        ruling:
          'A host may have room for one ECDSA and one RSA key only, so no request names two of a family. RSA keys above 2048 bits are asked for only with `--slow`.',
      },
    ),
    replaces: should(
      'credentialz.generate.replaces',
      'After `generate_keys` is committed, the host presents none of its earlier keys, of any algorithm.',
      'proto, GenerateKeysRequest',
      {
        ruling: 'The proto has any existing host keys rotated, but the Go test of Credentialz-3 tolerates other keys.',
      },
    ),
    certificate: must(
      'credentialz.generate.certificate',
      'A certificate for the key just generated is accepted on the same stream without a private key, and is presented after `finalize`.',
      'proto, RotateHostParameters use case 3; README, new host key and certificate',
    ),
  },
  hiba: {
    toolAccepted: should(
      'credentialz.hiba.tool-accepted',
      'Tool HIBA_DEFAULT is accepted, at the latest once the host has a certificate with an identity.',
      'HIBA contract, first paragraph; proto, AuthorizedPrincipalCheckRequest',
      {
        ruling:
          'The contract expects HIBA of every credentialz vendor, but the proto and its README only offer it, and the plan turns it on as set-up. The other HIBA rows do not apply to a device that declines.',
      },
    ),
    grantAccepted: must(
      'credentialz.hiba.grant-accepted',
      "With HIBA on, a trusted user certificate whose grant has the `domain` of the host's identity logs in although the account has no principal list. So does one with any grant that matches by HIBA's rules.",
      'Credentialz-5 case 2; HIBA contract',
    ),
    noIdentityRefused: must(
      'credentialz.hiba.no-identity-refused',
      'With HIBA on and no host certificate bearing an identity, that same certificate is refused. It does not apply to a device that will not turn HIBA on in that state.',
      'Credentialz-5 case 1',
    ),
    mismatchRefused: must(
      'credentialz.hiba.mismatch-refused',
      'With HIBA on, a trusted certificate is refused if it has no grant, or if each of its grants misses: by another `domain`, `role`, `hostname` or value, a key that the identity lacks, no `domain`, its age, its version or a `from` among its `options`.',
      'HIBA contract; HIBA, authorization rules and special extension keys',
      { ruling: 'Only what the pinned HIBA revision and the current one do alike is judged.' },
    ),
    lastCertificate: must(
      'credentialz.hiba.last-certificate',
      'If the device accepts two host certificates in one request, grants are matched against the identity in the last one only.',
      'HIBA contract, API v1.0',
    ),
    disable: must(
      'credentialz.hiba.disable',
      'Tool UNSPECIFIED is accepted and turns HIBA off: a certificate that only its grant admitted (principal neither listed nor the account name) is then refused.',
      'proto, AuthorizedPrincipalCheckRequest',
    ),
    withPrincipalList: open(
      'credentialz.hiba.with-principal-list',
      'Report what happens when the tool and a principal list are both requested, in either order: a rejection and its code, or which of them prevails.',
      'README, AuthorizedPrincipalsCommand: ruled out, with no outcome given',
    ),
  },
  telemetry: {
    accountVersion: must(
      'credentialz.telemetry.account-version',
      'After a commit, `password-version`, `authorized-keys-list-version` or `authorized-principals-list-version` of that account, where it is served, equals the `version` sent.',
      'proto, version fields; YANG; Credentialz-4 case 2',
      { ruling: IF_SERVED },
    ),
    hostVersion: must(
      'credentialz.telemetry.host-version',
      'After a commit, the `version` sent shows in `active-trusted-user-ca-keys-version` for CAs, `active-host-certificate-version` for a certificate, and `active-host-key-version` for an imported or generated key sent without one, where that leaf is served. Other leaves are not judged.',
      'proto, version fields; YANG; Credentialz-3',
      { ruling: IF_SERVED },
    ),
    createdOn: must(
      'credentialz.telemetry.created-on',
      "The matching `created-on` leaf, where it is served, equals the `created_on` sent, either unchanged or multiplied by 10^9. Send a time well in the past so that the device's own clock cannot pass for it.",
      'proto, created_on fields; YANG; Credentialz-3; Credentialz-4',
      { ruling: `The proto has seconds, reported unchanged, and YANG has nanoseconds. Both pass. ${IF_SERVED}` },
    ),
    labelsServed: should(
      'credentialz.telemetry.labels-served',
      'After a commit, the `version` and `created-on` leaves of what was rotated are served.',
      'proto, version and created_on fields; YANG; Credentialz-3, 4 and 5',
      {
        ruling:
          'The proto expects telemetry but names no model, and the plans read only the leaves of key lists and host certificates. As for authz, certz and pathz, an absent leaf does not fail.',
      },
    ),
    createdOnUnit: open(
      'credentialz.telemetry.created-on-unit',
      'Report for each `created-on` leaf whether it is in seconds or nanoseconds.',
      'proto (seconds, echoed) against YANG (nanoseconds)',
    ),
    accessAccepts: should(
      'credentialz.telemetry.access-accepts',
      "Where the SSH server's counters are served, a successful SSH login raises `access-accepts` by at least 1 and advances `last-access-accept` (leave 2 s between logins). Absent counters are reported as unsupported.",
      'Credentialz-2, 4 and 5; YANG, counters',
      { ruling: COUNTERS },
    ),
    accessRejects: should(
      'credentialz.telemetry.access-rejects',
      "Where the SSH server's counters are served, a refused SSH login in which a credential was really submitted raises `access-rejects` by at least 1 and advances `last-access-reject`. Absent counters are reported as unsupported.",
      'Credentialz-2 case 1; Credentialz-5 case 1; YANG, counters',
      { ruling: `${COUNTERS} Nothing says whether attempts or connections are counted, so any rise will do.` },
    ),
    countersApart: should(
      'credentialz.telemetry.counters-apart',
      "Where the SSH server's counters are served, a successful login leaves `access-rejects` and its time as they were, and a refused one `access-accepts` and its time.",
      'YANG, counters',
      { ruling: `${COUNTERS} Others may be logging in too, so one of several tries has to show it.` },
    ),
    consoleCounters: should(
      'credentialz.telemetry.console-counters',
      "Where the console's state is served, `enabled` is true while logins work there, and an accepted and a refused console login each raise their counter and advance their time.",
      'YANG, console',
      { ruling: 'Nothing makes the YANG module compulsory, and no plan reads these leaves.' },
    ),
    certificateExpiry: should(
      'credentialz.telemetry.certificate-expiry',
      "Where `active-host-certificate-expires-on` is served, it is the committed certificate's end of validity, in nanoseconds or seconds.",
      'YANG 0.8.0',
      { ruling: 'Nothing makes the YANG module compulsory, and no plan reads these leaves.' },
    ),
    adminUser: should(
      'credentialz.telemetry.admin-user',
      "Where the `version` and `created-on` leaves of `admin-user` are served, a rotation of another account's password, keys or principals leaves them as they were.",
      'YANG, admin-user; proto, account fields',
      { ruling: 'Nothing makes the YANG module compulsory, and no plan reads these leaves.' },
    ),
    glome: should(
      'credentialz.telemetry.glome',
      'Once GLOME shows as `enabled`, `active-glome-key-version` is the `key_version` sent, and `active-glome-key-created-on` is a time above zero. A request that turns it off makes `enabled` false.',
      'YANG 0.9.0, glome',
      { ruling: 'Nothing makes the YANG module compulsory, and no plan reads these leaves.' },
    ),
  },
  persist: {
    metadata: must(
      'credentialz.persist.metadata',
      'Every served `version` and `created-on` leaf set by a committed rotation has the same value after a reboot. Keys from `generate_keys` have a row of their own.',
      'proto, version and created_on fields; YANG',
    ),
    generatedMetadata: should(
      'credentialz.persist.generated-metadata',
      'The served `version` and `created-on` leaves of keys from `generate_keys` have the same value after a reboot.',
      'proto, GenerateKeysRequest, which says "should"',
    ),
    unfinalizedGone: should(
      'credentialz.persist.unfinalized-gone',
      'A change that was waiting for `finalize` when the device rebooted is not in force afterwards.',
      'proto, by implication: only finalize commits',
    ),
    credentials: should(
      'credentialz.persist.credentials',
      'Committed passwords, keys, principals, CAs, host material and settings are still in force after a reboot.',
      'proto, by implication: only the metadata is named',
      { ruling: 'The proto demands persistence of version and time, and says nothing explicit about the credentials.' },
    ),
  },
  gnmi: {
    credentialLeaves: open(
      'credentialz.gnmi.credential-leaves',
      "Report whether a gNMI Set of a user's `password`, `password-hashed` or `ssh-key` is rejected, ignored or applied, and whether a gNMI replace disturbs credentials set by credentialz.",
      'YANG module description against Credentialz-1 and 4 sample configuration; openconfig/gnsi#64',
    ),
  },
  glome: {
    accepted: may(
      'credentialz.glome.accepted',
      'A device may accept `glome`, answering with the `glome` response. Report the status and the GLOME leaves.',
      'proto v1.7.0, GlomeRequest; YANG 0.9.0',
    ),
  },
};
