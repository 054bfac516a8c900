// In `source`, "proto" and "guide" and "overview" are those of pathz in openconfig/gnsi. "Plan" and "upstream test" are
// the written plans and the Go tests of openconfig/featureprofiles, and "thread" an issue of openconfig/gnsi.
import { may, must, open, should } from '../../harness/kit/journey.js';

export const pathz = {
  rotate: {
    commit: must(
      'pathz.rotate.commit',
      'A valid upload gets an UploadResponse, Finalize draws no error, and the policy stays as ACTIVE. Probe on ACTIVE then follows it, and no earlier policy, and returns its `version`. Real gNMI calls follow it too.',
      'proto, Rotate, FinalizeRequest and ProbeResponse; plan Pathz-1, step 4',
      {
        ruling:
          'No source says when the stream has to end after Finalize. One that stays open is an error of the run, and no failure.',
      },
    ),
    sandbox: must(
      'pathz.rotate.sandbox',
      'Between the UploadResponse and Finalize, Probe and Get on SANDBOX answer from the uploaded policy, with its `version`. On ACTIVE they still answer from the previously finalized one, and real gNMI calls still follow that one.',
      'proto, PolicyInstance and Rotate step 3; plan Pathz-3, step 2',
      {
        ruling:
          'The overview lets the client try an upload with real calls. The proto, which gained the sandbox later, defines ACTIVE as the policy that gNMI uses, and the plan expects ACTIVE to be unchanged. So real calls have to agree with ACTIVE.',
      },
    ),
    trafficBeforeFinalize: open(
      'pathz.rotate.traffic-before-finalize',
      'Report which of the two policies governs a real gNMI call between the UploadResponse and Finalize.',
      'proto, PolicyInstance, against overview, Architecture and Pathz.Rotate',
      { ruling: 'This row only reports. That real calls agree with ACTIVE is judged under pathz.rotate.sandbox.' },
    ),
    rollback: must(
      'pathz.rotate.rollback',
      'After a half-close without Finalize, a cancel, a closed TCP connection, a rejected upload or an error in answer to Finalize, Get and Probe on ACTIVE answer as they did before the upload, real gNMI calls go as they did, and the same upload is accepted again.',
      'proto, Rotate and FinalizeRequest; overview, Architecture; plan Pathz-1',
      {
        ruling:
          'The proto has any change reverted, so a version that was never finalized is not in use. The only Finalize that a client can make fail is one without an upload. Whatever its answer, it must not bring back an abandoned one.',
      },
    ),
    latestUpload: must(
      'pathz.rotate.latest-upload',
      'A stream takes several uploads. Each takes the place of the one before in SANDBOX, and Finalize makes the last one ACTIVE.',
      'overview, Architecture; proto, PolicyInstance',
      {
        ruling:
          'The sequence in the proto shows one upload, but it defines SANDBOX as the most recent of the rotation, and the overview lets a client replace its candidate.',
      },
    ),
    concurrentUnavailable: must(
      'pathz.rotate.concurrent-unavailable',
      'While one rotation has its UploadResponse and is still open, each further Rotate that uploads ends with UNAVAILABLE, with `force_overwrite` or without, and one that sends only Finalize ends with an error. SANDBOX still holds the first upload, which can be finalized.',
      'proto, Rotate and UploadRequest',
    ),
    subscriptionsDropped: must(
      'pathz.rotate.subscriptions-dropped',
      'Each STREAM or POLL Subscribe opened before a rotation is ended by the device, at the upload or after Finalize, even if the new policy permits it. The status is not judged.',
      'overview, rotation and gNMI Subscribe (from v1.4.1)',
    ),
    finalizeTimeout: open(
      'pathz.rotate.finalize-timeout',
      'Report whether the device ends an idle, unfinalized rotation, after how long and with what status.',
      'thread on the Finalize timeout; proto is silent',
    ),
  },
  version: {
    reuseRejected: must(
      'pathz.version.reuse-rejected',
      'With `force_overwrite` false, an upload with the version and rule ids of the ACTIVE policy ends the stream with ALREADY_EXISTS, whatever the rules say and whatever came before on the stream. What a superseded version draws is only reported.',
      'proto, RotateRequest; plan Pathz-1, step 6',
      { ruling: 'The proto speaks of an id together with the version, but only rules have ids.' },
    ),
    forceOverwrite: must(
      'pathz.version.force-overwrite',
      'With `force_overwrite` true, an upload under the ACTIVE version is accepted and can be finalized, and its contents then replace the earlier ones, also for real gNMI calls.',
      'proto, RotateRequest; plan Pathz-1, step 6',
    ),
    forceOnFinalize: should(
      'pathz.version.force-on-finalize',
      'A Finalize with `force_overwrite` true commits like any other.',
      'proto, RotateRequest',
      { ruling: 'The proto calls the flag a no-op there. No client has a reason to send it.' },
    ),
  },
  instance: {
    invalid: must(
      'pathz.instance.invalid',
      'Get and Probe return an error, any code, for POLICY_INSTANCE_UNSPECIFIED. They also do for SANDBOX when no rotation is open, as after a Finalize or a rollback.',
      'proto, PolicyInstance',
    ),
  },
  get: {
    roundTrip: must(
      'pathz.get.round-trip',
      'After Finalize, Get on ACTIVE returns the uploaded `version`, the uploaded `created_on` in seconds, and the same rules and groups. Ignore list order, an added default origin, and star keys against omitted keys.',
      'proto, Get and GetResponse; plan Pathz-1, step 5',
    ),
  },
  match: {
    subtreeAndMode: must(
      'pathz.match.subtree-and-mode',
      'A lone permit, for the user or for a group listing the user, gives ACTION_PERMIT on its path and below it in its own mode. It gives ACTION_DENY on a sibling path, for a write above its path, and in the other mode.',
      'guide, Best Match and the example policy; proto, Mode',
    ),
    implicitDeny: must(
      'pathz.match.implicit-deny',
      'The decision is ACTION_DENY for a user whom no rule or group of the policy names.',
      'guide, Best Match; plan Pathz-2, step 4',
    ),
    wildcardKeys: must(
      'pathz.match.wildcard-keys',
      'A rule whose key is `*` or left out applies to every entry of that list. A rule with a definite key applies to that entry alone.',
      'guide, Best Match and closing notes',
    ),
    longestPath: must(
      'pathz.match.longest-path',
      'Of two applicable rules, the one with more path elements decides, whatever their actions, principals or order.',
      'guide, Best Match, test 1',
    ),
    definiteKeys: must(
      'pathz.match.definite-keys',
      'At equal length, the rule with more definite keys decides, even a group permit against a user deny.',
      'guide, Best Match, test 2 and example 1',
    ),
    userOverGroup: must(
      'pathz.match.user-over-group',
      'At equal length and equal count of definite keys, a user rule decides over a group rule, even a user permit against a group deny.',
      'guide, Best Match, test 3 and example 2',
    ),
    denyOnTie: must(
      'pathz.match.deny-on-tie',
      'When a permit and a deny tie on length, definite keys and kind of principal, the decision is ACTION_DENY in either list order. Tie them through two groups, or through stars on different keys.',
      'guide, Best Match, test 4 and examples 3 and 4',
    ),
    origin: should(
      'pathz.match.origin',
      'If the device accepts a rule with another origin than that of OpenConfig, the rule applies to paths of that origin and to no others.',
      'guide, Best Match and the example policy',
      {
        ruling:
          'The guide roots each path at an origin and gives its sample rules one, but its tests of a match do not mention it.',
      },
    ),
  },
  enforce: {
    write: must(
      'pathz.enforce.write',
      'A gNMI Set on a permitted path succeeds. One that would update, replace or delete a denied leaf ends with PERMISSION_DENIED, and none of its operations is applied. That holds wherever the operation stands in the request, however its path is divided, and where the path is that of a permitted container above the leaf.',
      'guide, Best Match; plan Pathz-2; gNMI specification, 3.4.3',
      {
        ruling: 'The guide denies a write to "a path or element". A leaf that goes with its container is written too.',
      },
    ),
    read: must(
      'pathz.enforce.read',
      'A gNMI Get or Subscribe on a permitted path succeeds and returns its permitted data. No response to any read holds a leaf that the policy denies to that user: in any encoding, by ONCE, POLL or STREAM, before the sync or after it.',
      'guide, Best Match and example 5; plan Pathz-2',
      { ruling: 'Leaking data fails at any release. A wildcard read is accepted, with the denied entries left out.' },
    ),
    readRejected: must(
      'pathz.enforce.read-rejected',
      'From v1.8.2, a Get or Subscribe on a path with no winning permit at or above it ends in an error, even if something below it is permitted, or another path of the request. Report the code; PERMISSION_DENIED is usual.',
      'overview, gNMI interaction; guide, Best Match and example 5 (all v1.8.2)',
      { ruling: 'Before v1.8.2 the guide only withholds the data, so an empty success passes there.' },
    ),
    oldConnections: must(
      'pathz.enforce.old-connections',
      'After Finalize, a gNMI call on a connection that was made earlier follows the new policy, unless the device closes that connection.',
      'proto, PolicyInstance; overview, gNMI interaction',
      {
        ruling:
          'The overview has each request evaluated against the installed policy. It ends running subscriptions so that nothing goes on under an older one.',
      },
    ),
    everyServer: should(
      'pathz.enforce.every-server',
      'Each gRPC server that offers gNMI follows the policy, and follows a change of it.',
      'overview, Architecture; proto, Pathz',
      { ruling: 'A device has one policy, but that all of its gNMI services respect it is only "expected".' },
    ),
    noRuleDenied: should(
      'pathz.enforce.no-rule-denied',
      'At any release, a gNMI Get by a user whom no rule or group names ends with PERMISSION_DENIED.',
      'plan Pathz-2, step 4',
      {
        ruling:
          'The plan expects this status, but the guide lets a device withhold the data without an error before v1.8.2, and names no code from then on.',
        planStatement: 'A gNMI Get by a user whom no rule or group names ends with PERMISSION_DENIED.',
      },
    ),
  },
  validate: {
    badRules: open(
      'pathz.validate.bad-rules',
      'Report the answer to uploads with a star as an element name or inside a key value, a missing action, mode or principal, an undefined group, or a repeated id.',
      'guide forbids those stars but gives no reaction; proto is silent',
    ),
  },
  default: {
    noPolicy: open(
      'pathz.default.no-policy',
      'With no policy installed, report what Get and Probe on ACTIVE return and whether gNMI is open.',
      'proto, guide and overview are silent; plan Pathz-4 allows several answers',
    ),
  },
  removal: {
    cli: may(
      'pathz.removal.cli',
      'The device has a vendor command that removes the policy. After it, Get on ACTIVE returns an error, no policy or an empty one.',
      'plan Pathz-4; not part of gNSI',
    ),
  },
  persist: {
    reboot: must(
      'pathz.persist.reboot',
      'After a reboot, ACTIVE has the `version` and `created_on` that were finalized before it, and not those of an upload that was still open.',
      'proto, UploadRequest and GetResponse',
      {
        ruling:
          'UploadRequest says that `created_on` must persist, and GetResponse that it should. The duty is laid down where the value is handed over, and advice to do the same does not lift it.',
      },
    ),
    policy: should(
      'pathz.persist.policy',
      'After a reboot, ACTIVE has the rules and groups that were finalized before it, and real gNMI calls follow them.',
      'implied by proto, UploadRequest',
      {
        ruling:
          'The proto makes only the two labels persist, and no plan reboots. They would mean little without their policy.',
      },
    ),
  },
  telemetry: {
    active: must(
      'pathz.telemetry.active',
      'After Finalize, whichever ACTIVE and per-server leaves the device reports show the uploaded version, and `created_on` times 10^9 or unscaled. Report the unit.',
      'proto, UploadRequest; YANG, gnmi-pathz-policies; plan Pathz-1, step 4',
    ),
    sandbox: should(
      'pathz.telemetry.sandbox',
      'During a rotation the SANDBOX entry shows the uploaded version and time, in either unit. After a rollback it no longer shows that version.',
      'YANG, gnmi-pathz-policies; plan Pathz-1, steps 2 and 3',
    ),
    counters: should(
      'pathz.telemetry.counters',
      "A permitted Get raises `reads/access-accepts`, and a denied Set raises `writes/access-rejects`, by at least 1. Accept the entry named for the asked path or for the deciding rule's path.",
      'YANG, gnmi-pathz-policy-counters; plan Pathz-2, step 2',
      { ruling: 'YANG says a schema path, the plan the asked leaf, and the guide counts rule matches.' },
    ),
    otherCounters: should(
      'pathz.telemetry.other-counters',
      'A denied Get or Subscribe raises `reads/access-rejects`, a permitted Subscribe `reads/access-accepts`, and a permitted Set `writes/access-accepts`, by at least 1. Where the time of the last such event is reported, it moves with each of the four counters.',
      'YANG, gnmi-pathz-policy-counters',
      { ruling: 'The plan reads only the counters of a permitted Get and a denied Set.' },
    ),
    implicitDenyCounted: should(
      'pathz.telemetry.implicit-deny-counted',
      'A call that no rule applies to raises `access-rejects` by at least 1. Accept the entry named for the asked path, for the top of its tree or for the root.',
      'guide, last paragraph; YANG, gnmi-pathz-policy-counters',
      { ruling: 'The guide has the implicit deny counted, but no source says under which path.' },
    ),
  },
};
