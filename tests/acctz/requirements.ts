// In `source`, "proto" and "README" are those of acctz in openconfig/gnsi. ACCTZ-n.n is a test plan of
// openconfig/featureprofiles, and "Go test" its implementation there.
import { availabilityRow, may, must, open, should } from '../../harness/kit/journey.js';

export const acctz = {
  service: {
    available: {
      ...availabilityRow('acctz'),
      ruling: `${availabilityRow('acctz').ruling ?? ''} The plans name Acctz, the proto deprecates it, and every Go test calls AcctzStream. Either will do.`,
    },
    stream: should(
      'acctz.service.stream',
      '`AcctzStream/RecordSubscribe` is served and does not answer UNIMPLEMENTED.',
      'proto v1.3.0 and later, deprecation of Acctz; all Go tests',
      { ruling: 'The plans name Acctz, but the proto deprecates it and every Go test calls AcctzStream.' },
    ),
    legacy: open(
      'acctz.service.legacy',
      'Report whether `Acctz/RecordSubscribe` is served and whether a second request on it is ignored, restarts the replay or ends the stream.',
      'proto, service Acctz; issue on keepalive timestamps',
    ),
  },
  subscribe: {
    delivers: must(
      'acctz.subscribe.delivers',
      'A device that serves acctz accepts the collector and delivers records on at least one of the two `RecordSubscribe` RPCs, at the latest after a command and an RPC.',
      'proto, RecordSubscribe and RecordResponse; README, Method of Operation',
      {
        ruling:
          'No source sets a time for a record to arrive. A device that has sent none by `deadlines.records`, while it answers other requests, is taken to send none.',
      },
    ),
    afterTimestamp: must(
      'acctz.subscribe.after-timestamp',
      "Every delivered record is stamped strictly later than the requested time. In particular, a request with a record's exact stamp does not return that record.",
      'proto, RecordSubscribe; ACCTZ-2.1; ACCTZ-3.1',
    ),
    resumeComplete: must(
      'acctz.subscribe.resume-complete',
      'A request with non-zero time T yields every record of the journey that is stamped after T and still retained.',
      'proto, RecordSubscribe; ACCTZ-2.1',
    ),
    zeroReplaysAll: must(
      'acctz.subscribe.zero-replays-all',
      'A request with time zero yields all retained records: each record of the journey that a later subscription from T0 still returns is among them.',
      'proto, RecordSubscribe and RecordRequest',
    ),
    live: must(
      'acctz.subscribe.live',
      'A subscription with nothing to replay stays open, carries no placeholder message, and delivers the records of later actions without a further request. That holds for each open subscription on either RPC, also after another collector has left.',
      'proto, RecordSubscribe; README, Method of Operation',
    ),
    halfClose: should(
      'acctz.subscribe.half-close',
      'On the two-way `Acctz/RecordSubscribe`, a collector that ends its side after the request keeps its stream, and gets the records of later actions.',
      'proto, Acctz.RecordSubscribe',
      {
        ruling:
          'The stream lasts until the session is severed, and a half-close severs nothing. The proto does not name that case, so it is a SHOULD.',
      },
    ),
    future: should(
      'acctz.subscribe.future',
      'A subscription from a time that is still to come gets no record of what happens before that time. It may be rejected.',
      'proto, RecordSubscribe; ACCTZ-1.1; ACCTZ-3.1',
      {
        ruling:
          'The plans want every record later than the requested time. The proto can also be read as sending whatever is new, so only replayed records fall under the MUST.',
      },
    ),
    inOrder: should(
      'acctz.subscribe.in-order',
      "The records of one connection's successive calls are delivered in the order of their stamps, live and in a replay.",
      'proto, RecordSubscribe, by implication',
      {
        ruling:
          'No source speaks of order. But a collector resumes from the stamp of the last record that it received, and would lose the older ones that were still to come.',
      },
    ),
    once: should(
      'acctz.subscribe.once',
      'A subscription delivers each record once, whatever other collectors do and where its replay turns into live records.',
      'proto, RecordSubscribe, by implication',
      {
        ruling:
          'No source forbids a repeat, but records have no id by which a collector could tell one from a second action.',
      },
    ),
    refused: should(
      'acctz.subscribe.refused',
      'A user who may not make acctz requests is refused by both `RecordSubscribe` RPCs. Any status will do.',
      'prerequisites of the plans, accounts',
      { ruling: 'The plans ask for such an account, but none of their steps uses it.' },
    ),
    stuck: open(
      'acctz.subscribe.stuck',
      'Report whether the device drops a collector that has stopped reading while the history overflows.',
      'proto, RecordSubscribe',
    ),
    idleTimeout: open(
      'acctz.subscribe.idle-timeout',
      'Report whether the device ends the stream of a collector that reads but sends nothing, after how long, and with what status. The proto expects it to stay open; the plans expect an end near 120 s.',
      'proto v1.2.5 and later, RecordSubscribe, against ACCTZ-5.1 and ACCTZ-6.1',
      {
        ruling:
          'The 120 s rule left the proto in v1.2.5, and AcctzStream has no way to send a refresh. Neither outcome fails.',
      },
    ),
  },
  record: {
    timestamp: must(
      'acctz.record.timestamp',
      "`timestamp` is present and is the same in every delivery of the record. On the device's clock it is not before the action began, with 5 s of tolerance, nor more than a minute after the record was delivered.",
      'README, Method of Operation; proto, RecordResponse.timestamp',
      {
        ruling:
          'The proto says time of recording and the README time of the event. A device that records in batches meets the first, so the MUST is only what both readings demand.',
      },
    ),
    timely: should(
      'acctz.record.timely',
      "`timestamp` is at most `profile.accounting.stampDelay` later than a reading of the device's clock just after the action.",
      'README, Method of Operation',
      {
        ruling:
          'The README wants the time of the event, but the proto allows that of recording, and no source has a bound.',
      },
    ),
    order: open(
      'acctz.record.order',
      'Report whether stamps ever decrease along the stream and whether two records share a stamp.',
      'proto is silent; Go tests ACCTZ-1.1, 2.1 and 3.1 want distinct milliseconds',
      {
        ruling:
          'Only the Go tests ask for a new millisecond per record. Ties can make a resuming collector miss records.',
      },
    ),
    component: should(
      'acctz.record.component',
      'A `component_name` that is not empty is the name of an entry of `/components/component`.',
      'proto, RecordResponse.component_name',
      {
        ruling: 'The proto gives the field a purpose only where several components write records, so it may be empty.',
      },
    ),
    taskIds: may(
      'acctz.record.task-ids',
      '`task_ids` may be empty or hold any strings, whatever the outcome of the action. Report whether it is used.',
      'proto, RecordResponse.task_ids; ACCTZ-3.1',
    ),
  },
  session: {
    localAddress: must(
      'acctz.session.local-address',
      '`local_address` is the device address that the user connected to, for IPv4 and IPv6 alike.',
      'proto, SessionInfo; ACCTZ-1.1; ACCTZ-3.1',
    ),
    localPort: must(
      'acctz.session.local-port',
      '`local_port` is the device port that the user connected to.',
      'proto, SessionInfo; ACCTZ-1.1; ACCTZ-3.1',
    ),
    remoteAddress: must(
      'acctz.session.remote-address',
      "`remote_address` is the source address of the user's connection.",
      'proto, SessionInfo; ACCTZ-1.1; ACCTZ-3.1',
    ),
    remotePort: must(
      'acctz.session.remote-port',
      "`remote_port` is the source port of the user's connection.",
      'proto, SessionInfo; ACCTZ-1.1; ACCTZ-3.1',
    ),
    ipProto: must(
      'acctz.session.ip-proto',
      '`ip_proto` is 6 for SSH and gRPC over TCP.',
      'proto, SessionInfo.ip_proto; ACCTZ-3.1',
    ),
    channelId: open(
      'acctz.session.channel-id',
      'Report whether `channel_id` is empty, the text `0`, or something else, separately for SSH and gRPC.',
      'proto, SessionInfo.channel_id; plans and Go tests conflict; openconfig/gnsi#98',
      {
        ruling:
          'The proto has a string of no fixed form. The plans want 0; the Go tests variously want 0, empty or non-empty.',
        planStatement: '`channel_id` is `0` for SSH and gRPC.',
      },
    ),
    tty: should(
      'acctz.session.tty',
      '`tty` is non-empty in command records of a session that has a terminal, and empty in gRPC records. No particular name is expected.',
      'proto, SessionInfo.tty (optional); ACCTZ-3.1 (where applicable)',
      { ruling: 'Optional in the proto, and required by the plans only where applicable.' },
    ),
    statusOperation: must(
      'acctz.session.status-operation',
      'A command typed in an interactive session has a record with `status` OPERATION. For a one-shot SSH exec request ONCE is accepted too.',
      'proto v1.2.4 and later, SessionStatus; ACCTZ-3.1',
    ),
    statusOnce: must(
      'acctz.session.status-once',
      'A request that is authenticated individually (gRPC metadata, HTTP header) has a record with `status` ONCE. Not judged where a client certificate authenticates the connection.',
      'ACCTZ-1.1; ACCTZ-3.1; proto, SessionStatus',
    ),
    loginLogout: should(
      'acctz.session.login-logout',
      'With start/stop accounting, a connection whose records are not ONCE has a LOGIN record stamped no later than its first action and a LOGOUT record stamped no earlier than its last.',
      'ACCTZ-1.1; ACCTZ-3.1',
    ),
    consoleNoSocket: must(
      'acctz.session.console-no-socket',
      'In records of a serial console session both addresses are empty, and both ports and `ip_proto` are 0.',
      'proto, SessionInfo.tty',
    ),
  },
  user: {
    identity: must(
      'acctz.user.identity',
      "`user.identity` is the user name presented, also when access was refused. Accept as well the certificate's identity or principal when a certificate was used, and an empty value when the name was empty or names no account.",
      'proto, UserDetail.identity; ACCTZ-3.1; ACCTZ-7.1',
    ),
    role: should(
      'acctz.user.role',
      'On a platform with roles or levels, `user.role` of an authenticated user is non-empty, and contains the native role name if the operator has declared one.',
      'proto, UserDetail.role; ACCTZ-3.1 (as privilege_level)',
    ),
    sshPrincipal: must(
      'acctz.user.ssh-principal',
      "After an SSH certificate login, at least one record of that session has the certificate's principal in `user.ssh_principal`. The records of a later login by key have none.",
      'proto v1.2.5 and later, UserDetail.ssh_principal; plan Credentialz-2',
      {
        ruling:
          'Credentialz-2 wants the principal instead of the account name, and its Go test the account name. The proto has room for both.',
      },
    ),
    commandPrincipal: should(
      'acctz.user.command-principal',
      'The record of a command in a session that logged in by SSH certificate has the principal too.',
      'proto v1.2.5 and later, UserDetail.ssh_principal',
      { ruling: 'The proto fills the field for such a user, and does not say in which records.' },
    ),
  },
  authn: {
    success: must(
      'acctz.authn.success',
      'The LOGIN record of an accepted login and the ONCE record of a permitted request carry `authn` with `status` SUCCESS. `cause` may hold anything.',
      'ACCTZ-1.1; ACCTZ-3.1',
    ),
    type: must(
      'acctz.authn.type',
      'In LOGIN, ONCE and ENABLE records `authn.type` names a method that the client used: PASSWORD (keyboard-interactive and metadata passwords included), SSHKEY, SSHCERT or TLSCERT. Accept PAP or CHAP for a password checked by a remote AAA server, SSHKEY for a refused certificate, and NONE for the opening probe of an SSH client.',
      'ACCTZ-3.1; ACCTZ-7.1; proto, AuthnType',
    ),
    onOperation: open(
      'acctz.authn.on-operation',
      'Report whether `authn` is present in records whose status is not LOGIN, ONCE or ENABLE.',
      'ACCTZ-3.1 forbids it; its Go test demands it of most vendors; proto is silent',
      {
        ruling: 'The proto is silent, and the plan and its Go test contradict each other.',
        planStatement: '`authn` is absent from records whose status is not LOGIN, ONCE or ENABLE.',
      },
    ),
    cause: should(
      'acctz.authn.cause',
      '`authn.cause` is non-empty whenever `authn.status` is FAIL or ERROR.',
      'ACCTZ-3.1; ACCTZ-7.1; proto, AuthnDetail.cause',
      { ruling: '"Should" in the plans. That the Go tests fail a device over it creates no MUST.' },
    ),
    failureRecorded: should(
      'acctz.authn.failure-recorded',
      'With start/stop accounting, each connection or request refused at authentication leaves at least one record.',
      'ACCTZ-7.1; ACCTZ-8.1; ACCTZ-10.1',
      {
        ruling:
          '"Should" in the plans. A refusal without a record leaves the MUST about that record open, so such a device is not shown to conform. A refused TLS handshake does not. A device that writes ONCE records with `authn` has start/stop accounting for requests.',
      },
    ),
    failureLogin: must(
      'acctz.authn.failure-login',
      'If a connection refused for bad credentials is recorded, one of its records has `status` LOGIN with `authn.status` FAIL.',
      'ACCTZ-7.1',
    ),
    failureOnce: must(
      'acctz.authn.failure-once',
      'If a request refused for bad per-request credentials is recorded, one of its records has `status` ONCE with `authn.status` FAIL.',
      'ACCTZ-8.1',
    ),
    backendError: must(
      'acctz.authn.backend-error',
      'If a login that no AAA server could decide is recorded, one of its records has `status` LOGIN with `authn.status` ERROR. Skip unless the operator confirms that no fallback method answered.',
      'ACCTZ-10.1; proto, AuthnStatus',
      {
        ruling:
          "The plan's steps only supply a wrong password, which ACCTZ-7.1 calls FAIL. ERROR needs the backend really unreachable.",
      },
    ),
    failureMinimal: should(
      'acctz.authn.failure-minimal',
      'The record of a refused authentication gives the `service_type` used and leaves `user.role`, `cmd`, `cmd_args`, the payload and `authz` unset. `rpc_name` is tolerated.',
      'ACCTZ-7.1; ACCTZ-8.1; ACCTZ-10.1',
    ),
  },
  cmd: {
    recorded: must(
      'acctz.cmd.recorded',
      'Each permitted command on an accounted command service yields at least one record whose `service_request` is `cmd_service`: one that configures too, one that is typed again, and those of sessions that are open at once.',
      'proto, RecordResponse; ACCTZ-3.1',
    ),
    serviceType: must(
      'acctz.cmd.service-type',
      "`cmd_service.service_type` is the service used: CLI for the vendor CLI, SHELL for the operating system's shell, otherwise WEBUI, RESTCONF or NETCONF.",
      'ACCTZ-3.1; proto, CmdServiceType',
    ),
    text: must(
      'acctz.cmd.text',
      'For an unabbreviated, untruncated CLI or shell command, `cmd` and `cmd_args` joined by single spaces equal the line typed, ignoring surplus white space and grouping quotes.',
      'ACCTZ-3.1 and its Go test; proto, CommandService',
    ),
    invalid: open(
      'acctz.cmd.invalid',
      'Report whether a line that the CLI does not understand is recorded.',
      'proto, RecordResponse; ACCTZ-3.1',
      {
        ruling: 'The proto has a record for each command that a user types. No source says whether such a line is one.',
      },
    ),
    split: open(
      'acctz.cmd.split',
      'Report where the line is divided between `cmd` and `cmd_args`, how quoted phrases and pipe symbols appear, and what the fields hold for WEBUI, RESTCONF and NETCONF.',
      'proto, CommandService.cmd_args; Go test ACCTZ-3.1; issue on cmd and cmd_args',
      {
        ruling: 'No source says where a name of several words ends, so only the joined line is a MUST.',
        planStatement: '`cmd` holds the name of the command, and `cmd_args` its arguments.',
      },
    ),
    expanded: should(
      'acctz.cmd.expanded',
      'Where the CLI accepts abbreviations, the command name and keyword arguments are recorded in full: `sh ver` joins to `show version`. Free-form arguments stay as typed.',
      'proto, CommandService (should); ACCTZ-3.1 (must)',
      {
        ruling: '"Should" in the proto, which outranks the "must" of ACCTZ-3.1.',
        planStatement:
          'Where the CLI accepts abbreviations, the command name and keyword arguments are recorded in full.',
      },
    ),
    truncationFlags: must(
      'acctz.cmd.truncation-flags',
      'Both `cmd_istruncated` and `cmd_args_istruncated` are false when the whole command is recorded. When an accepted command is recorded only in part, the flag of the shortened field is true (either flag, if that field cannot be told).',
      'proto, CommandService; ACCTZ-3.1; ACCTZ-4.2',
    ),
  },
  authz: {
    permit: must(
      'acctz.authz.permit',
      'The record of a permitted command or RPC has `authz.status` PERMIT. `authz.detail` may hold anything.',
      'ACCTZ-1.1; ACCTZ-3.1; proto, AuthzDetail',
    ),
    deny: must(
      'acctz.authz.deny',
      "A command or RPC that authorization refuses to an authenticated user yields a record with `authz.status` DENY. Judge only when the refusal was seen (PERMISSION_DENIED, or the CLI's authorization error as opposed to a syntax error).",
      'ACCTZ-1.1; ACCTZ-3.1; proto, AuthzDetail',
      { ruling: 'The Go tests excuse some vendors from recording denials. A waiver there does not remove a MUST.' },
    ),
    pathDenied: should(
      'acctz.authz.path-denied',
      'A gNMI call that a pathz policy refuses with PERMISSION_DENIED yields a record with `authz.status` DENY. Another record may say that the RPC itself was permitted.',
      'ACCTZ-1.1; proto, AuthzDetail',
      {
        ruling:
          'The plan wants the "actual authorization status for the RPC", which can be read as that of the RPC alone. So only the record is a MUST, under `acctz.authz.deny`.',
      },
    ),
    detail: should(
      'acctz.authz.detail',
      '`authz.detail` is non-empty whenever `authz.status` is DENY or ERROR.',
      'ACCTZ-1.1; ACCTZ-3.1',
      { ruling: '"Should" in the plans. That the Go tests fail a device over it creates no MUST.' },
    ),
  },
  history: {
    kept: should(
      'acctz.history.kept',
      'Actions made while no collector was connected are replayed to a later subscription from T0.',
      'README, Method of Operation; proto, RecordSubscribe',
      {
        ruling:
          'The proto leaves the history to the implementation. Keeping one is a SHOULD, and replaying it rightly a MUST.',
      },
    ),
    shared: should(
      'acctz.history.shared',
      'Records already delivered once are replayed again to a reconnecting collector and to a simultaneous second one. Three collectors can stay connected, and a record is the same for all of them.',
      'proto, RecordSubscribe; README, Method of Operation',
    ),
    zeroNotTruncated: must(
      'acctz.history.zero-not-truncated',
      'The first record answering a request with time zero has `history_istruncated` false, even after records were discarded.',
      'proto, RecordResponse.history_istruncated; ACCTZ-1.1',
    ),
    truncatedBeforeBoot: must(
      'acctz.history.truncated-before-boot',
      'The first record answering a request for boot time minus 24 h, or for any other non-zero time before the boot, has `history_istruncated` true. Where the boot time cannot be read, a time 20 years ago is asked for. Skip if that time is not above zero.',
      'proto, RecordResponse.history_istruncated; ACCTZ-4.1',
    ),
    truncatedAfterOverflow: must(
      'acctz.history.truncated-after-overflow',
      'When a record known to be later than the non-zero requested time has been discarded, the first record delivered has `history_istruncated` true.',
      'proto, RecordResponse.history_istruncated',
    ),
    truncatedAfterLoss: must(
      'acctz.history.truncated-after-loss',
      'When an open subscription has skipped records, since its collector did not read while the history overflowed, the next record that it delivers has `history_istruncated` true.',
      'proto, RecordResponse.history_istruncated, case 3',
      { ruling: 'It does not apply to a device that loses nothing then, or that drops such a collector.' },
    ),
    completeNotTruncated: should(
      'acctz.history.complete-not-truncated',
      'When the requested time is the stamp of a still retained record of the current boot, the first record delivered has `history_istruncated` false, also once older records were discarded. So have those that follow it without a gap.',
      'proto, RecordResponse.history_istruncated, by implication; Go test ACCTZ-2.1',
    ),
    reboot: open(
      'acctz.history.reboot',
      'Report whether records from before a reboot are still replayed after it.',
      'README is silent; issue on storage while no collector is attached',
    ),
  },
  enable: {
    refused: should(
      'acctz.enable.refused',
      'Where the platform has an authenticated privilege change and accounts it, an attempt with a wrong secret yields a record with `status` ENABLE and `authn.status` FAIL.',
      'ACCTZ-9.1; proto, SessionStatus',
      {
        ruling:
          'No step of the plan sends a wrong secret, and it expects FAIL together with the new level, which contradicts itself. Only its Go test sends one, and that creates no MUST.',
      },
    ),
    granted: should(
      'acctz.enable.granted',
      'A successful privilege change yields a record with `status` ENABLE, `authn.status` SUCCESS and the new level in `user.role`. The record gives the `service_type` used and no command text. A later command of the session is recorded under the new level.',
      'ACCTZ-9.1 read together with ACCTZ-3.1; proto, UserDetail.role',
    ),
  },
  grpc: {
    recorded: must(
      'acctz.grpc.recorded',
      'Each permitted RPC on an accounted gRPC service yields at least one record whose `service_request` is `grpc_service`: on every server, unary or streaming, also if it only reads, fails, repeats another or runs beside others. gRIBI counts as accounted only if the operator says so.',
      'proto, RecordResponse and GrpcServiceType; ACCTZ-1.1',
      {
        ruling:
          'The proto has a record for each request that a user sends. A stream that is closed without a message has carried none, so it needs no record.',
      },
    ),
    streamMessages: should(
      'acctz.grpc.stream-messages',
      'Each request of a Rotate stream, Finalize included, has a record of its own or an entry in `payloads`. A payload that decodes is of the kind that was sent, whatever was redacted.',
      'proto, RecordResponse and GrpcService.payload',
      {
        ruling:
          '"Request" in the proto can mean a message or a whole RPC, so only one record for the stream is a MUST.',
      },
    ),
    subscriptionRecorded: should(
      'acctz.grpc.subscription-recorded',
      'A call of either `RecordSubscribe` RPC is recorded like any other gNSI call.',
      'proto, RecordResponse, against RecordSubscribe',
      {
        ruling:
          'The proto exempts no request. But it also has a new subscription stay silent, which one that is itself recorded never does.',
      },
    ),
    gribiOff: should(
      'acctz.grpc.gribi-off',
      'gRIBI calls are not recorded, unless the operator has turned that on and says so in `profile.accounting.grpc`.',
      'proto, GrpcServiceType',
    ),
    serviceType: must(
      'acctz.grpc.service-type',
      '`grpc_service.service_type` is GNMI, GNOI, GNSI, GRIBI or P4RT according to the service called.',
      'ACCTZ-1.1; proto, GrpcServiceType',
    ),
    rpcName: must(
      'acctz.grpc.rpc-name',
      '`rpc_name` equals the HTTP/2 path called, for example `/gnmi.gNMI/Capabilities`.',
      'proto, GrpcService.rpc_name; ACCTZ-1.1',
    ),
    payload: must(
      'acctz.grpc.payload',
      'The record of a permitted request that has arguments and no secrets has a payload in `proto_val`, `payloads` or `string_val`, unless it is flagged as truncated. In the first two, an untruncated payload decodes to a message equal to the one sent.',
      'ACCTZ-1.1; proto v1.4.1 and later, GrpcService.payload',
      {
        ruling:
          'The plan expects the payload, and the proto lets a device redact only secrets. It gives `string_val` no form, so any text will do there. An empty request needs no payload.',
      },
    ),
    payloadTruncated: must(
      'acctz.grpc.payload-truncated',
      '`payload_istruncated` is true when the payload is provably cut (an undecodable Any, or the first marker without the last) and false when it is provably whole. Recording an oversized request whole passes.',
      'proto, GrpcService.payload_istruncated; ACCTZ-1.1; ACCTZ-4.2',
      {
        ruling:
          'The plan fails a device that does not truncate, but the proto sets no size limit. Only a truthful flag is a MUST.',
      },
    ),
    truncatedParsable: open(
      'acctz.grpc.truncated-parsable',
      'Report which field carries a truncated payload and whether it still parses.',
      'ACCTZ-4.2 against proto, GrpcService.payloads and string_val',
    ),
    redaction: may(
      'acctz.grpc.redaction',
      'Secrets may be removed from a recorded payload. Report whether a password, a password hash, or a private key sent through certz or credentialz shows in any record.',
      'proto, GrpcService.payload',
    ),
  },
  telemetry: {
    counters: should(
      'acctz.telemetry.counters',
      'The counters of openconfig-gnsi-acctz exist, and `record-requests`, `record-responses`, `history-istruncated` and the `records` of each service used all grow by at least 1.',
      'YANG 0.3.0 and later; no plan checks them',
    ),
  },
};
