// In `source`, "proto" and "README" are those of authz in openconfig/gnsi, and A43 is the gRPC proposal
// that defines the policy language. "Plan" and "upstream test" are
// the written plans and the Go tests of openconfig/featureprofiles, and "thread" an issue of openconfig/gnsi.
import { may, must, open, should } from '../../harness/kit/journey.js';

export const authz = {
  default: {
    get: must('authz.default.get', 'On a device that has no policy, Get returns FAILED_PRECONDITION.', 'proto, Get'),
    probe: must(
      'authz.default.probe',
      'While Get reports no policy, Probe returns ACTION_PERMIT and an empty `version` for any user and any method the device offers.',
      'proto, ProbeResponse',
    ),
    callsAdmitted: should(
      'authz.default.calls-admitted',
      'While no policy is set, real calls by an authenticated client are admitted on every service.',
      'README, factory reset state, against proto, file comment',
      { ruling: 'The README allows every RPC, but an older comment in the proto leaves all but Authz to the vendor.' },
    ),
  },
  rotate: {
    commit: must(
      'authz.rotate.commit',
      'A valid upload gets an UploadResponse. Finalize draws no error, and the policy still decides.',
      'proto, Rotate and FinalizeRequest',
      {
        ruling:
          'No reply to Finalize is defined, so OK passes with or without an extra message. No source limits the time, so a stream that stays open is an `error`.',
      },
    ),
    probeSeesUpload: must(
      'authz.rotate.probe-sees-upload',
      "Between the UploadResponse and Finalize, Probe's action follows the uploaded policy.",
      'README, Evaluating the rules; plan Authz-2.2',
    ),
    enforcedBeforeFinalize: must(
      'authz.rotate.enforced-before-finalize',
      'Between the UploadResponse and Finalize, real calls on a new connection are admitted or denied by the uploaded policy.',
      'proto, Rotate step 3; README, Updating the policy; plan Authz-2.1',
      {
        ruling:
          'Two README passages tie replacement to Finalize; another, the proto and the plan make the upload live at once.',
      },
    ),
    replaces: must(
      'authz.rotate.replaces',
      'After a second policy is finalized, a call that only the first one allowed is denied.',
      'README, Updating the policy; plan Authz-1.3',
    ),
    concurrentUnavailable: must(
      'authz.rotate.concurrent-unavailable',
      'While one rotation has its UploadResponse and is still open, a second Rotate that uploads ends with UNAVAILABLE, and the first upload still decides.',
      'proto, Rotate; plan Authz-2.1',
    ),
    rollbackOnHalfClose: must(
      'authz.rotate.rollback-on-half-close',
      'When the client ends its side of the stream without Finalize, the previous policy decides again. The closing status is not judged.',
      'README, Updating the policy, last step; plan Authz-2.2',
    ),
    rollbackOnBreak: must(
      'authz.rotate.rollback-on-break',
      'When an unfinalized rotation is cancelled, or its TCP connection is closed or reset, the previous policy decides again and Get returns its version.',
      'proto, Rotate',
    ),
    rollbackOnError: must(
      'authz.rotate.rollback-on-error',
      'When the device rejects a later request of a stream, an upload that it had accepted there is rolled back too.',
      'proto, Rotate',
    ),
    finalizeError: must(
      'authz.rotate.finalize-error',
      'After a Finalize that is answered with an error, or that follows no upload on its stream, the previous policy is in force.',
      'proto, FinalizeRequest',
      { ruling: 'No source obliges a device to refuse any Finalize, so the answer is not judged.' },
    ),
    severalUploads: must(
      'authz.rotate.several-uploads',
      'Of several uploads that are accepted on one stream, Finalize keeps the last, and a cancel brings back the policy from before the stream.',
      'proto, Rotate; README, Updating the policy',
      { ruling: "The proto's sequence has one upload, so a device may reject the second. It then has to roll back." },
    ),
    finalizeTimeout: open(
      'authz.rotate.finalize-timeout',
      'Report whether the device ends an idle, unfinalized rotation, after how long and with what status.',
      'thread on the Finalize timeout; proto is silent',
    ),
  },
  version: {
    reuseRejected: must(
      'authz.version.reuse-rejected',
      'With `force_overwrite` false, an upload under the version now in force, and under no version that merely resembles it, ends the stream with ALREADY_EXISTS, and the old policy still decides.',
      'proto, RotateAuthzRequest; plan Authz-2.4',
    ),
    forceOverwrite: must(
      'authz.version.force-overwrite',
      'With `force_overwrite` true, that same upload is accepted, can be finalized and then decides.',
      'proto, RotateAuthzRequest; plan Authz-2.4',
    ),
    forceOnFinalize: should(
      'authz.version.force-on-finalize',
      'Finalize with `force_overwrite` true commits the upload, just as it does without.',
      'proto, RotateAuthzRequest',
    ),
    history: open(
      'authz.version.history',
      'Report whether a superseded or rolled-back version still draws ALREADY_EXISTS.',
      'proto, RotateAuthzRequest, leaves "in use" undefined',
    ),
  },
  validate: {
    noAllowRules: must(
      'authz.validate.no-allow-rules',
      'A policy without an `allow_rules` member ends the stream with an error, any code, and the previous policy still decides.',
      'A43, Details; README, AuthorizationPolicy; plan Authz-2.3',
      {
        ruling:
          "The plan also adds the tester's allow rule to every policy, which would make this one valid. It is sent without.",
      },
    ),
    malformed: must(
      'authz.validate.malformed',
      'Text that is no JSON object, a member of the wrong type, a rule without `name` and a header without `key` or `values`, wherever they stand, each end the stream with an error, any code, and the previous policy still decides.',
      'README, Updating the policy, step 3; A43, schema',
    ),
    policyName: should(
      'authz.validate.policy-name',
      'A policy without its own `name` ends the stream with an error, and the previous policy still decides.',
      'A43, schema; README, AuthorizationPolicy',
      { ruling: "A43 and the README require the name, but the proto's own example has it elsewhere." },
    ),
    uniqueNames: should(
      'authz.validate.unique-names',
      'A policy in which two rules of one list have the same name ends the stream with an error.',
      'README, Rule; A43, schema',
      { ruling: 'The README says "must" and A43 "should", and neither says what a device does about it.' },
    ),
    headerKeys: should(
      'authz.validate.header-keys',
      'A policy with a condition on the host header, a hop-by-hop header, a pseudo header or one that begins with `grpc-` ends the stream with an error.',
      'README, Header; A43, schema',
      {
        ruling:
          'The sources call these unsupported, and name no reaction. A rule that is taken but cannot be evaluated is a hole.',
      },
    ),
    emptyMembers: should(
      'authz.validate.empty-members',
      "A policy in which a rule's `name`, or a header's `key` or `values`, is empty ends the stream with an error.",
      'README, Rule and Header',
      { ruling: "In the README's protobuf an empty member is an absent one. A43's schema asks only that it is there." },
    ),
    unknownMember: should(
      'authz.validate.unknown-member',
      'A policy with a member that the schema does not define, at any depth, ends the stream with an error.',
      'A43, User facing Authorization Policy; gNSI does not repeat it',
    ),
  },
  eval: {
    denyFirst: must(
      'authz.eval.deny-first',
      'A call that matches both a deny rule and an allow rule is denied, even when the allow rule is the more specific.',
      'A43, Details; README, AuthorizationPolicy',
    ),
    unmatchedDenied: must(
      'authz.eval.unmatched-denied',
      'Under a finalized policy, a call that matches no rule is denied.',
      'A43, Details; README, factory reset state',
    ),
    emptyParts: must(
      'authz.eval.empty-parts',
      'A rule whose `source` is absent or an empty object applies to every caller. One whose `request` is absent, or has nothing but empty arrays, applies to every method.',
      'A43, Details; README, Rule',
    ),
    principalPatterns: must(
      'authz.eval.principal-patterns',
      'Exact, prefix, suffix and lone-star principals match (`x`, `x*`, `*x`, and `*` for any non-empty value) and do not match near misses. One matching entry in the array is enough.',
      'A43, schema; README, Peer',
    ),
    pathPatterns: must(
      'authz.eval.path-patterns',
      'Exact, prefix, suffix and lone-star paths match (`x`, `x*`, `*x`, and `*` for any non-empty value) and do not match other methods. One matching entry in the array is enough.',
      'A43, schema; README, Request',
    ),
    everyRule: must(
      'authz.eval.every-rule',
      'Each rule of a policy that was accepted counts, and each principal in full, wherever it stands and however many there are.',
      'A43, Details; README, AuthorizationPolicy',
      { ruling: 'No source sets a size that a device has to accept, so it may reject the long policy.' },
    ),
    headers: must(
      'authz.eval.headers',
      'A rule of either list matches a real call only if each of its headers has one of its values: exact, by prefix, by suffix, or non-empty for `*`. A repeated header is one value, joined by commas.',
      'A43, schema; README, Header and Request',
    ),
  },
  probe: {
    answer: must(
      'authz.probe.answer',
      "Under a finalized policy or an upload that Probe follows, an OK Probe for a non-empty user and a method the device offers has ACTION_PERMIT or ACTION_DENY, never ACTION_UNSPECIFIED. Its `version` is that policy's version.",
      'proto, ProbeResponse',
    ),
  },
  enforce: {
    realCalls: must(
      'authz.enforce.real-calls',
      "Real calls to each RPC of gNMI, gNOI, gNSI, gRIBI and P4Runtime that the suite knows are admitted or denied as the finalized policy says: on the management server for the tester's own identity, and on any spare server, however new, for the URI SAN of a client certificate.",
      'README, Updating the policy; A43, Details; plan Authz-1',
      { ruling: 'The plan wants Probe and real calls. The upstream test never makes the calls.' },
    ),
    deniedStatus: should(
      'authz.enforce.denied-status',
      'A real call that the policy denies ends with PERMISSION_DENIED.',
      "upstream test's expected code; gNSI and A43 name none",
      { ruling: 'Neither gNSI nor A43 names a code.' },
    ),
    noEffect: must(
      'authz.enforce.no-effect',
      'A gNMI Set that the policy denies changes nothing.',
      'proto, Rotate step 3; A43, Details',
    ),
    openConnections: should(
      'authz.enforce.open-connections',
      'A new call on a connection that is older than the finalized policy is held against that policy, also after a later upload was rolled back, unless the device closes the connection.',
      'README, Evaluating the rules; A43, API',
      {
        ruling:
          'A43 decides each call as it comes, but gNSI cites it only for the schema, and says nothing of connections.',
      },
    ),
    openStreams: open(
      'authz.enforce.open-streams',
      'Report whether a running Subscribe goes on or is ended when a new policy denies it, and with what status.',
      'proto and README are silent; A43 decides when a call starts',
    ),
  },
  identity: {
    noLocalAccount: should(
      'authz.identity.no-local-account',
      'A client whose SPIFFE ID the policy allows is admitted although no local user account corresponds to it.',
      'plan Authz, DUT service setup',
    ),
    noCertificate: should(
      'authz.identity.no-certificate',
      'The empty principal matches a TLS client without a certificate, and no client that has one.',
      'A43, Details; gNSI cites A43 for the schema',
    ),
    dnsAndSubject: should(
      'authz.identity.dns-and-subject',
      'A certificate is matched by any of its URI SANs, failing that by any of its DNS SANs, and failing that by its Subject. Use a Subject of one CN and accept a match on either `CN=value` or the bare value.',
      'A43, Details; gNSI cites A43 for the schema',
    ),
  },
  get: {
    roundTrip: must(
      'authz.get.round-trip',
      'After Finalize, and again later, Get returns the uploaded `version`, the uploaded `created_on` in seconds, and an equivalent policy. Compare parsed JSON, ignoring member order, rule order and empty members.',
      'proto, Get and GetResponse; plan Authz-3',
    ),
    duringRotation: should(
      'authz.get.during-rotation',
      'Between the UploadResponse and Finalize, Get returns the uploaded policy and its version.',
      'implied by proto, Get, and README, Evaluating the rules; upstream test',
    ),
  },
  persist: {
    reboot: must(
      'authz.persist.reboot',
      'After a reboot, Get returns the same `version`, `created_on` and policy, and Probe and real calls get the same decisions.',
      'proto, UploadRequest; plan Authz-4',
    ),
  },
  telemetry: {
    policy: must(
      'authz.telemetry.policy',
      'If the device reports them, after Finalize `grpc-authz-policy-version` equals the uploaded version and `grpc-authz-policy-created-on` equals `created_on` times 10^9 or unscaled. Report the unit, and the values seen during a rotation.',
      'proto, UploadRequest; YANG, grpc-server-authz-policy-state',
      { ruling: "The plan names paths that YANG lacks, so YANG's are read. A missing leaf never fails." },
    ),
    counters: should(
      'authz.telemetry.counters',
      "An admitted real call raises its method's `access-accepts` by at least 1 and advances `last-access-accept`. A denied one does the same for `access-rejects` and `last-access-reject`. Each call counts once, for its own method on its own server, and Probe does not count for the method that it asks about.",
      'YANG, authz-policy-counters; plan Authz, note before the tests',
    ),
  },
  profile: {
    oneAtATime: must(
      'authz.profile.one-at-a-time',
      'While an upload is not finalized, one on the same stream for another `authz_profile_id` ends the stream with an error.',
      'proto, RotateAuthzRequest (v1.6.0)',
      {
        ruling:
          'A device that has no named profiles meets this by rejecting them. One that ignores the field does not.',
      },
    ),
    named: may(
      'authz.profile.named',
      "The device accepts an upload with a non-empty `authz_profile_id`. Report the status and whether the default policy's decisions change.",
      'proto, RotateAuthzRequest (v1.6.0) and GetRequest (after v1.9.1)',
    ),
  },
};
