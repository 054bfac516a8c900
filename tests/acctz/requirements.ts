// In `source`, "proto" and "README" are those of acctz in openconfig/gnsi. ACCTZ-n.n is a test plan of
// openconfig/featureprofiles, and "Go test" its implementation there.
import { may, must, open, should } from '../../harness/journey/requirement.js';

export const acctz = {
  service: {
    available: must(
      'acctz.service.available',
      'At least one of the two `RecordSubscribe` RPCs accepts the collector and delivers records.',
      'prerequisites; proto, services Acctz and AcctzStream',
      { ruling: 'The plans name Acctz, the proto deprecates it, and every Go test calls AcctzStream. Either will do.' },
    ),
  },
  subscribe: {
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
  },
  record: {
    timestamp: must(
      'acctz.record.timestamp',
      "`timestamp` is present and gives the time of the action on the device's clock, not the time of replay. Allow 5 s beyond clock readings taken just before and after the action.",
      'README, Method of Operation; proto, RecordResponse.timestamp',
      { ruling: 'The proto says time of recording and the README time of the event. The tolerance covers both.' },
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
  },
  cmd: {
    recorded: must(
      'acctz.cmd.recorded',
      'Each permitted command on an accounted command service yields at least one record whose `service_request` is `cmd_service`.',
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
    detail: should(
      'acctz.authz.detail',
      '`authz.detail` is non-empty whenever `authz.status` is DENY or ERROR.',
      'ACCTZ-1.1; ACCTZ-3.1',
      { ruling: '"Should" in the plans. That the Go tests fail a device over it creates no MUST.' },
    ),
  },
};
