// In `source`, "proto" and "README" are those of certz in openconfig/gnsi. "Plan" and "upstream test" are
// the written plans and the Go tests of openconfig/featureprofiles, and "thread" an issue of openconfig/gnsi.
import { may, must, open, should } from '../../harness/kit/journey.js';

const KEY_TYPES_WORK =
  'Mutual TLS works with an all-RSA-2048 set of CA, server and client certificates, and with an all-ECDSA-P-256 set.';
const MIXED_ROOTS_WORK = 'With one bundle holding an RSA root and an ECDSA root, clients of both are admitted.';
const CERTIFICATE_AUTHENTICATES =
  'A client with a trusted certificate is admitted on every service without a password.';
const CONNECTION_CLOSED = 'The device closes the connection of a client whose issuer is outside the bundle.';

export const certz = {
  profile: {
    defaultListed: should(
      'certz.profile.default-listed',
      'GetProfileList includes the id `system_default_profile`.',
      'README, System default SSL profile (the name is a "should"); proto, service comment',
      { ruling: 'The name is fixed in the proto, and only advised in the README.' },
    ),
    defaultImmutable: must(
      'certz.profile.default-immutable',
      'If `system_default_profile` is listed, a rotation of it ends in an error, at the upload or at Finalize, also with `force_overwrite`. An accepted upload that the suite then cancels is inconclusive.',
      'README, System default SSL profile; proto, service comment',
    ),
    defaultUndeletable: must(
      'certz.profile.default-undeletable',
      'If `system_default_profile` is listed, DeleteProfile on it returns an error, and it stays listed with its certificate and trust bundle.',
      'README, SSL profiles; proto, DeleteProfile',
    ),
    add: must(
      'certz.profile.add',
      'AddProfile with an unused id, or one that was deleted, returns OK. GetProfileList then includes that id once, beside the earlier ones.',
      'proto, AddProfile and GetProfileList',
    ),
    addDuplicate: must(
      'certz.profile.add-duplicate',
      'AddProfile with an id that exists returns an error; any code will do.',
      'proto, AddProfile',
    ),
    delete: must(
      'certz.profile.delete',
      'DeleteProfile on an added, unbound profile returns OK, and that id alone is no longer listed.',
      'proto, DeleteProfile',
    ),
    deleteMissing: must(
      'certz.profile.delete-missing',
      'DeleteProfile with an id that does not exist returns an error; any code will do. That holds for a prefix of an id, and for one in another case.',
      'proto, DeleteProfile',
      { ruling: 'The ids that exist are those that GetProfileList returns, letter for letter.' },
    ),
    startsEmpty: should(
      'certz.profile.starts-empty',
      'An added profile holds nothing that could be copied from it, also where a deleted one had its id.',
      'proto, AddProfile',
      {
        ruling:
          'No RPC reads a profile, and a device may copy an empty entity, so only a copy that has an effect is held against it.',
      },
    ),
    independent: must(
      'certz.profile.independent',
      'AddProfile and DeleteProfile leave the other profiles as they are, and an AddProfile that is refused leaves its own. What they do outlasts a rotation that was open meanwhile.',
      'proto, AddProfile and DeleteProfile',
    ),
    defaultIdevid: must(
      'certz.profile.default-idevid',
      'On a device that takes CERT_SOURCE_IDEVID, the certificate of `system_default_profile` is for the same key as that one.',
      'README, System default SSL profile',
      {
        ruling:
          "The suite does not have the vendor's CA, so the IDevID is what the device itself serves under that name.",
      },
    ),
    deleteBound: open(
      'certz.profile.delete-bound',
      'Report the status of DeleteProfile on an added profile that a server is using, and what that server presents afterwards.',
      'proto, DeleteProfile, against README, SSL profiles (v1.8.0)',
      { ruling: 'The proto protects whichever profile is in use; the README, since v1.8.0, only the default one.' },
    ),
    bind: must(
      'certz.profile.bind',
      "Once gNMI Set has written a filled profile's id to a server's `config/certificate-id`, that server, new or running, has the profile's certificate, trust bundle and CRLs on new connections, and follows no other profile.",
      'proto, service comment',
    ),
    isolated: must(
      'certz.profile.isolated',
      'A rotation of one profile changes neither the certificate, the trust nor the revocations of a server that is bound to another.',
      'proto, service comment and RotateCertificateRequest.ssl_profile_id',
    ),
  },
  rotate: {
    clientKey: must(
      'certz.rotate.client-key',
      'An upload of a PEM certificate in `raw_certificate` with its PEM key in `raw_private_key` gets an UploadResponse. After Finalize and the end of the stream, that certificate is the one served.',
      'proto, Rotate case 1 and FinalizeRequest',
    ),
    liveBeforeFinalize: must(
      'certz.rotate.live-before-finalize',
      'After the UploadResponse and before Finalize, new connections to a bound server get the uploaded certificate and are verified against the uploaded bundle.',
      'proto, Rotate cases 1 and 3, validation step',
    ),
    partialUpload: must(
      'certz.rotate.partial-upload',
      'Rotating only the certificate takes effect and leaves the same clients admitted. Rotating only the trust bundle takes effect and leaves the same certificate served.',
      'proto, Rotate cases 1 and 3; plan Certz-5.1',
    ),
    allEntities: must(
      'certz.rotate.all-entities',
      'An upload of a certificate, a trust bundle and a CRL bundle is accepted, and all three take effect. So they do in any other order that the device accepts.',
      'proto, Rotate case 1 and UploadRequest',
    ),
    severalUploads: must(
      'certz.rotate.several-uploads',
      'If the device acknowledges several uploads on one stream, Finalize keeps the latest upload of each entity.',
      'proto, UploadRequest and FinalizeRequest',
      {
        ruling:
          'Each case in the proto has one upload, so a device may reject a second. What it acknowledges it has to store.',
      },
    ),
    allServices: must(
      'certz.rotate.all-services',
      'After a finalized rotation, every service on every server bound to the profile presents the new certificate. An upload and its rollback reach the trust and the revocations of each such server too.',
      'proto, service comment; plan Certz-2.1',
    ),
    rollbackOnCancel: must(
      'certz.rotate.rollback-on-cancel',
      'When the client cancels after the UploadResponse, the certificate of the latest commit is served again, and its trust bundle and CRLs decide who is admitted. Their labels are reported again.',
      'proto, Rotate, validation steps',
    ),
    rollbackOnDisconnect: must(
      'certz.rotate.rollback-on-disconnect',
      'When the TCP connection carrying an unfinalized rotation is closed or reset, the certificate, trust bundle and CRLs of the latest commit are back in force.',
      'proto, Rotate; README, the scenarios with a broken session',
    ),
    rollbackOnHalfClose: must(
      'certz.rotate.rollback-on-half-close',
      'When the client ends its side of the stream without Finalize, the certificate, trust bundle and CRLs of the latest commit are back in force. The closing status is not judged.',
      'README, Background; proto, FinalizeRequest',
    ),
    rollbackOnError: must(
      'certz.rotate.rollback-on-error',
      'Whenever the device ends a rotation with an error, also in answer to Finalize, nothing uploaded on that stream stays in force: neither entities that it had acknowledged nor the good ones of the upload that it rejects.',
      'proto, Rotate and FinalizeRequest',
    ),
    rollbackKeepsProfile: must(
      'certz.rotate.rollback-keeps-profile',
      'After the first rotation of an added profile is abandoned, that profile is still listed.',
      'proto, Rotate and DeleteProfile',
      { ruling: 'A rollback returns to the state before the rotation, in which the profile was there and empty.' },
    ),
    blankProfile: must(
      'certz.rotate.blank-profile',
      'An otherwise valid upload with an empty `ssl_profile_id` ends the stream with INVALID_ARGUMENT.',
      'proto, RotateCertificateRequest (from v1.6.0)',
    ),
    oneProfilePerStream: should(
      'certz.rotate.one-profile-per-stream',
      "From v1.7.0, a message naming a different profile than the stream's first message ends the stream with INVALID_ARGUMENT.",
      'proto, Rotate, closing note (v1.7.0)',
    ),
    concurrentRejected: must(
      'certz.rotate.concurrent-rejected',
      'While one rotation has its UploadResponse and is still open, each further Rotate of the same profile ends in an error; any code will do. The first can still be finalized.',
      'proto, service comment',
    ),
    concurrentOtherProfile: should(
      'certz.rotate.concurrent-other-profile',
      'While a rotation is open, a Rotate on a different profile also ends in an error. What the unary RPCs do meanwhile is reported, not judged.',
      'proto, service comment',
      { ruling: 'The one-at-a-time sentence is older than profiles, so across profiles it is only a SHOULD.' },
    ),
    connectionsSurvive: should(
      'certz.rotate.connections-survive',
      'A connection and a gNMI Subscribe opened before a certificate rotation keep working through the upload and Finalize without reconnecting.',
      'plan Certz-3.1, steps 1 and 7; gNSI is silent',
      { ruling: 'Only the plan asks for it, and its test does not look.' },
    ),
    finalizeTimeout: open(
      'certz.rotate.finalize-timeout',
      'Report whether the device ends an idle, unfinalized rotation, after how long and with what status.',
      'thread on the Finalize timeout; proto is silent',
    ),
    unusableRejected: should(
      'certz.rotate.unusable-rejected',
      "An upload with a certificate, key, trust bundle or CRL that cannot be parsed, or with a certificate whose key is missing or is another's, ends in an error, at the upload or at Finalize.",
      'proto, Rotate, by implication',
      {
        ruling:
          'The proto wants the corresponding key, and a rollback if a step fails. It does not say that the device has to notice.',
      },
    ),
    badInput: open(
      'certz.rotate.bad-input',
      'Report the status for unparsable PEM, a key that does not fit its certificate, an unknown profile id, and Finalize with no upload.',
      'proto, Rotate, names no outcome for these',
    ),
    foreignCertificate: open(
      'certz.rotate.foreign-certificate',
      "Report whether the device takes a server certificate that does not chain to the profile's own trust bundle, and the status if it does not.",
      'plan Certz-3.2 against proto, UploadRequest',
      {
        ruling:
          'The plan expects a rejection, but the proto gives the bundle the job of verifying clients, and separate CAs are common.',
      },
    ),
    foreignBundle: open(
      'certz.rotate.foreign-bundle',
      'Report whether the device takes a trust bundle that lacks the issuer of its own certificate, and the status if it does not.',
      'plan Certz-5.2 against proto, Rotate case 3',
      {
        ruling:
          'The plan expects a rejection, but the proto gives the bundle the job of verifying clients, and separate CAs are common.',
      },
    ),
  },
  version: {
    reuseRejected: must(
      'certz.version.reuse-rejected',
      'With `force_overwrite` false, an upload in which any entity has the version that the same entity of the same profile now has ends the stream with ALREADY_EXISTS. A version that only resembles it does not.',
      'proto, RotateCertificateRequest',
    ),
    forceOverwrite: must(
      'certz.version.force-overwrite',
      'With `force_overwrite` true, that same upload gets an UploadResponse, can be finalized and takes effect.',
      'proto, RotateCertificateRequest',
    ),
    forceOnFinalize: should(
      'certz.version.force-on-finalize',
      'A Finalize that has `force_overwrite` set commits like any other.',
      'proto, RotateCertificateRequest',
      { ruling: 'The proto calls the flag a no-op there, and no client has a reason to set it.' },
    ),
    scope: open(
      'certz.version.scope',
      'Report whether a version counts as in use when it was superseded, was rolled back, or belongs to another entity or profile.',
      'proto, RotateCertificateRequest, leaves "in use" undefined',
    ),
  },
  tls: {
    keyTypes: should('certz.tls.key-types', KEY_TYPES_WORK, 'plans Certz-1 to Certz-5, set-up; plan Certz-4, Summary', {
      ruling: "gNSI names no compulsory algorithm, and a plan's set-up makes no MUST.",
      planStatement: KEY_TYPES_WORK,
    }),
    intermediatesServed: should(
      'certz.tls.intermediates-served',
      "The intermediates uploaded as the leaf's `parent` and theirs are all sent in the handshake, also after a rollback, so that a client holding only the root can verify the device.",
      'README, certificate rotation scenario; proto, CertificateChain',
    ),
  },
  trust: {
    clientAdmitted: must(
      'certz.trust.client-admitted',
      'A client whose valid certificate was issued by a CA in the bundle is admitted on every service that the server offers.',
      'proto, UploadRequest; plans Certz-1.1 and Certz-2.1',
      {
        ruling:
          'PERMISSION_DENIED is an admission only where a role or an authz policy may be behind it, and a stranger fares worse.',
      },
    ),
    authenticates: should(
      'certz.trust.certificate-authenticates',
      CERTIFICATE_AUTHENTICATES,
      'plan Certz-1.1, step 7; gNSI is silent',
      {
        ruling:
          "Only the plan asks for it. A device may want a password too, or an account for the certificate's identity.",
        planStatement: CERTIFICATE_AUTHENTICATES,
      },
    ),
    intermediate: must(
      'certz.trust.intermediate',
      'With a bundle of a root and its intermediates, clients of each intermediate are admitted, whether or not they send it.',
      'proto, service comment and UploadRequest',
    ),
    unusualAdmitted: should(
      'certz.trust.unusual-admitted',
      'A client is admitted whose path to a root of the bundle is valid but less usual: through intermediates that it sends, at the limit of a path length, near the ends of its validity, or with other optional extensions.',
      'RFC 5280, sections 4.2 and 6.1; gNSI is silent',
      { ruling: 'RFC 5280 lets an application ask for more, such as an extended key usage.' },
    ),
    clientRefused: must(
      'certz.trust.client-refused',
      'On a server set to require mutual TLS, a client is refused on every service unless its certificate has a valid path to the bundle. So is one without a certificate, and one whose own or intermediate certificate is expired, not yet valid, forged, for another purpose or issued by no CA. The TLS alert and the status are not judged.',
      'plans Certz-1.2 and Certz-2.2; README, Authentication Policy details; proto, UploadRequest; RFC 5280, sections 4.2, 4.2.1.12 and 6.1',
      {
        ruling:
          "How the refusal looks depends on the TLS version. No RPC may be served. gNSI has X.509 certificates validated and does not say how, so the cases are those that RFC 5280 rules out and that both OpenSSL and Go's crypto/tls refuse.",
      },
    ),
    connectionClosed: should(
      'certz.trust.connection-closed',
      CONNECTION_CLOSED,
      'plans Certz-1.2 and Certz-2.2, step 5; gNSI is silent',
      {
        ruling:
          'Only the plans ask for it. A device that keeps the connection and refuses each RPC serves nobody either.',
        planStatement: CONNECTION_CLOSED,
      },
    ),
    keyUsage: should(
      'certz.trust.key-usage',
      'A client whose key usage does not allow signatures is refused.',
      'RFC 5280, sections 4.2.1.3 and 4.2.1.12',
      { ruling: "Path validation does not cover the key usage of a leaf, and Go's crypto/tls ignores it." },
    ),
    resumedRefused: should(
      'certz.trust.resumed-refused',
      'A client that has been revoked, or whose root has left the bundle, is also refused when it offers a TLS session from before.',
      'proto, Rotate cases 3 and 4, by implication',
      {
        ruling:
          'The proto has a new connection with a revoked certificate fail. It does not speak of resumption, in which no certificate is sent.',
      },
    ),
    pkcs7: must(
      'certz.trust.pkcs7',
      'A `trust_bundle_pkcs7` of 1, 2 or 10 unrelated roots is accepted, and clients of its first, a middle and its last root are admitted. If PEM-armoured PKCS#7 is rejected, concatenated PEM certificates in `pkcs7_block` may pass instead.',
      'proto, TrustBundle (field 9 from v1.6.0); plan Certz-4.1',
      { ruling: 'The proto calls the field PKCS#7, and also a string of many PEM certificates.' },
    ),
    linkedList: must(
      'certz.trust.linked-list',
      'A `trust_bundle` of one node holding one root is accepted, and clients of that root are admitted.',
      'proto, Entity and Rotate case 3',
    ),
    otherPackings: open(
      'certz.trust.other-packings',
      'Report which roots end up trusted when unrelated roots are linked by `parent`, are concatenated in one `raw_certificate`, or come as two bundle entities in one upload.',
      'proto, CertificateChain against UploadRequest; thread on trust_bundle structure',
      { ruling: '`parent` is defined as the signer, yet the proto also lists unrelated certificates in one bundle.' },
    ),
    replaces: must(
      'certz.trust.replaces',
      'After a rotation of the bundle, new connections from the clients of each root that it no longer has are refused, even if a root of the same name has taken its place or the bundle came in another field.',
      'proto, Rotate and service comment (one bundle per profile)',
    ),
    mixedAlgorithms: should(
      'certz.trust.mixed-algorithms',
      MIXED_ROOTS_WORK,
      'plan Certz-4, Summary (several key types at the same time)',
      {
        ruling: 'It rests on a note in one plan, none of whose steps loads such a bundle. gNSI is silent.',
        planStatement: MIXED_ROOTS_WORK,
      },
    ),
    scale: should(
      'certz.trust.scale',
      'Bundles of 1,000 and 20,000 roots each get their UploadResponse within 120 s of being sent, and a client of the last root is then admitted.',
      'plan Certz-4, Summary and Certz-4.1 (both "should")',
      { ruling: 'gNSI sets no figure, and the plan words size and time as advice.' },
    ),
  },
  csr: {
    canGenerate: may(
      'certz.csr.can-generate',
      'CanGenerateCSR answers `can_generate` true for some of the 19 suites; report which. False for all of them, or UNIMPLEMENTED, makes the other CSR rows not applicable.',
      'proto, CanGenerateCSR and CSRSuite',
    ),
    generate: must(
      'certz.csr.generate',
      "If CanGenerateCSR said true for some params, `generate_csr` with the same params returns a CSR with a valid self-signature, the suite's key type, size and digest, and the requested common name.",
      'proto, Rotate case 2, CSRParams and CSRSuite',
      {
        ruling: 'The digest is all that tells three suites of one key apart, and the device has said yes to this one.',
      },
    ),
    fields: should(
      'certz.csr.fields',
      'That CSR has each requested subject field and each name of each SAN list, and none that only an earlier request had. `ip_address` and `email_id` may be in the subject or in the SAN.',
      'proto, CSRParams',
      { ruling: 'The device has said yes to these parameters, but the proto makes only the common name compulsory.' },
    ),
    refused: should(
      'certz.csr.refused',
      'CanGenerateCSR is not true for params without a common name, nor for an unspecified or unknown suite that the device then makes no CSR for. Without a common name, and for a suite that it is false for, `generate_csr` ends in an error.',
      'proto, CSRParams and CanGenerateCSRResponse',
      { ruling: 'The proto calls the common name required, and names no outcome for its absence.' },
    ),
    freshKey: should(
      'certz.csr.fresh-key',
      'Each CSR is for a new key, which a later stream cannot name as KEY_SOURCE_GENERATED.',
      'proto, Certificate.KeySource',
      {
        ruling: 'The proto has the key generated as part of the current Rotate, and names no outcome for an older one.',
      },
    ),
    rotate: must(
      'certz.csr.rotate',
      'If the device returned a CSR, a certificate issued for it and uploaded on the same stream without a private key is accepted and served. Send KEY_SOURCE_GENERATED; if that is rejected, a new round with no key field may pass instead.',
      'proto, Rotate case 2 and Certificate.KeySource',
    ),
  },
  crl: {
    revokedRefused: must(
      'certz.crl.revoked-refused',
      'After an upload of one CRL for each of three trusted CAs, new connections with any revoked certificate are refused, before and after Finalize. Unrevoked clients are still admitted, however like a revoked one their serial is; an upload rejected only for its `id` is inconclusive.',
      'proto, Rotate case 4 and CertificateRevocationListBundle',
    ),
    replaces: must(
      'certz.crl.replaces',
      'A new CRL bundle replaces the one before: those whom only the new one revokes are refused, and those whom only the old one did are admitted.',
      'proto, Rotate and service comment (one CRL bundle per profile)',
      {
        ruling:
          'What becomes of a CA that has no CRL in the new bundle is open, but its old CRL must not go on telling its clients apart.',
      },
    ),
    survivesRotation: must(
      'certz.crl.survives-rotation',
      'Revoked clients stay refused after a rotation of the certificate, of the trust bundle or of both.',
      'proto, Rotate cases 1 and 3, in which the CRL bundle is optional',
    ),
    id: open(
      'certz.crl.id',
      'Report whether a CRL is accepted when its `id` is a SHA-256 hex digest, an arbitrary string, or empty.',
      'proto, CertificateRevocationList; thread on the CRL id',
    ),
  },
  existing: {
    copy: must(
      'certz.existing.copy',
      "After a chain and a trust bundle are copied by `existing_entity` and finalized, a server bound to the destination serves the source's certificate and admits the source's clients. Each type of entity can be copied alone. A copy does not follow its source, and outlives it.",
      'proto, ExistingEntity; README, Create a SSL profile',
    ),
    unknownSource: must(
      'certz.existing.unknown-source',
      'An `existing_entity` naming a profile that does not exist ends the stream with NOT_FOUND.',
      'proto, ExistingEntity',
    ),
    invalid: must(
      'certz.existing.invalid',
      'The stream ends with INVALID_ARGUMENT if an `existing_entity` has an empty `ssl_profile_id`, and likewise if the same upload also supplies that entity type directly.',
      'proto, ExistingEntity',
    ),
    metadata: open(
      'certz.existing.metadata',
      "Report whether a copied entity shows the source's version and created-on or those of the enclosing Entity, and whether copying an equal version draws ALREADY_EXISTS.",
      'threads on ExistingEntity; proto is silent',
    ),
  },
  authPolicy: {
    upload: open(
      'certz.auth-policy.upload',
      'Report the answer to an `authentication_policy` upload. Its effect cannot be judged, because no payload format is published.',
      'proto, AuthenticationPolicy; thread on the authentication policy',
    ),
  },
  onboard: {
    sources: may(
      'certz.onboard.sources',
      'The device accepts the IDevID or oIDevID certificate with the TPM key, accepts the self-signed sources (v1.9.1), or answers GetIntegrityManifest (v1.7.0). Report which.',
      'proto, Certificate and GetIntegrityManifest',
    ),
    served: must(
      'certz.onboard.served',
      'A `cert_source` that the device accepts is served: a self-signed certificate for SELFSIGNED, an issued one for IDEVID, and for OIDEVID another one for the key of the IDevID.',
      'proto, Certificate.CertSource and KeySource',
    ),
    idevidLeafOnly: should(
      'certz.onboard.idevid-leaf-only',
      'From v1.9.1, a device that takes CERT_SOURCE_IDEVID rejects it on a parent, and on a leaf that has a parent.',
      'proto, Certificate.CertSource (v1.9.1)',
      { ruling: 'The proto restricts the client, and names no outcome.' },
    ),
    manifest: should(
      'certz.onboard.manifest',
      'If GetIntegrityManifest answers OK, its `manifest` is not empty.',
      'proto v1.7.0, GetIntegrityManifest, by implication',
      { ruling: 'The RPC is optional and its format opaque, so an error skips this row.' },
    ),
  },
  telemetry: {
    version: must(
      'certz.telemetry.version',
      "After Finalize, each of the certificate, trust bundle and CRL bundle `-version` leaves that the device reports equals that entity's uploaded `version` exactly, until that entity is rotated again. No server with another profile shows it.",
      'proto, Entity.version; YANG, grpc-server-credentials-state',
    ),
    createdOn: must(
      'certz.telemetry.created-on',
      "After Finalize, each reported `-created-on` leaf of an uploaded entity equals its `created_on` times 10^9, or `created_on` unscaled; report which. The certificate's own notBefore passes too.",
      'proto, Entity.created_on; YANG, grpc-server-credentials-state',
      { ruling: 'The proto has seconds, echoed untouched, and YANG has nanoseconds.' },
    ),
    createdOnAsSent: should(
      'certz.telemetry.created-on-as-sent',
      "A reported `certificate-created-on` is the uploaded `created_on`, and not the certificate's notBefore.",
      'proto, Entity.created_on; YANG, grpc-server-credentials-state',
      {
        ruling:
          'The proto wants it reported as it was sent. The YANG description leaves room for the date in the certificate.',
      },
    ),
    leaves: should(
      'certz.telemetry.leaves',
      'A bound server offering gNSI reports `ssl-profile-id` as the bound id and has the version and created-on leaves of each uploaded entity. With YANG 0.7.0, `certificate-expires-on` is notAfter in nanoseconds.',
      'YANG, grpc-server-credentials-state; README, SSL profiles; plan Certz-3.1',
      { ruling: 'Nothing makes the YANG module compulsory, so a wrong value fails and a missing leaf is a SHOULD.' },
    ),
    counters: should(
      'certz.telemetry.counters',
      'An admitted connection raises `connection-accepts` by at least 1 and advances `last-connection-accept`. A refused one does the same for `connection-rejects` and `last-connection-reject`.',
      'YANG, grpc-server-certz-counters (from 0.6.0)',
    ),
    authPolicy: should(
      'certz.telemetry.auth-policy',
      'If the device finalizes an `authentication_policy`, the `authentication-policy-version` and `-created-on` leaves that it reports are those uploaded.',
      'proto, Entity; YANG, grpc-server-credentials-state',
      { ruling: 'No payload format is published, so a device may reject the upload.' },
    ),
  },
  persist: {
    reboot: must(
      'certz.persist.reboot',
      'After a reboot each filled profile is still listed, and the version and created-on leaves that its server reported are unchanged.',
      'proto, Entity.version and Entity.created_on; YANG, typedef version',
      {
        ruling:
          'The device itself has to keep the labels. A binding is configuration, so one that is lost is made again.',
      },
    ),
    material: should(
      'certz.persist.material',
      'After a reboot the server presents the same chain as before, and the same trust bundle and CRLs decide who is admitted.',
      'inferred from proto, Entity.version',
      { ruling: 'The proto makes only the labels persist. That what they label does too is an inference.' },
    ),
    unfinalized: should(
      'certz.persist.unfinalized',
      'An upload whose rotation is open when the device reboots is not served afterwards.',
      'proto, Rotate, by implication',
      { ruling: 'The proto has a broken stream rolled back, and does not speak of a reboot.' },
    ),
  },
};
