import { isIPv4 } from 'node:net';
import {
  SessionInfo_SessionStatus as SessionStatus,
  type AuthnDetail,
  type GrpcService,
} from '../../proto/gen/gnsi/acctz_pb.js';
import type { Call } from '../rpc/call.js';
import { commandOf, dropRecords, editCommands, editRpcs, editSessions, rpcOf } from '../seams/records.js';
import { declare, editTestbed, wrap } from '../seams/wrap.js';
import type { Variation } from './variation.js';

export const ACCTZ_RECORD_VARIATIONS: Variation[] = [
  {
    name: 'cmd-args-split',
    description: 'The whole line is in cmd, with phrases in quotes',
    journeys: ['acctz-3.1', 'acctz-4.2'],
    apply: editCommands((command) => {
      command.cmd = [command.cmd, ...command.cmdArgs.map((arg) => (arg.includes(' ') ? `"${arg}"` : arg))].join(' ');
      command.cmdArgs = [];
    }),
  },
  {
    name: 'ipv4-mapped-address',
    description: 'IPv4 addresses are written in their IPv6 form',
    journeys: ['acctz-1.1', 'acctz-3.1', 'acctz-x7'],
    apply: editSessions((session) => {
      const mapped = (address: string): string => (isIPv4(address) ? `::ffff:${address}` : address);
      session.localAddress = mapped(session.localAddress);
      session.remoteAddress = mapped(session.remoteAddress);
    }),
  },
  {
    name: 'opaque-channel-id',
    description: 'channel_id is a session name',
    journeys: ['acctz-1.1', 'acctz-3.1'],
    apply: editSessions((session) => (session.channelId = `aaa-${session.remotePort.toString(16)}`)),
  },
  {
    name: 'optional-record-fields',
    description: 'Records have no tty and no component_name',
    journeys: ['acctz-3.1', 'acctz-9.1', 'acctz-x7', 'acctz-x11'],
    concedes: { 'acctz.session.tty': 'warn', 'acctz.record.component': 'skip' },
    apply: editSessions((session, record) => {
      session.tty = '';
      record.componentName = '';
    }),
  },
  {
    name: 'free-text-role',
    description: 'The role is a list that starts with a number, and causes and details are codes',
    journeys: ['acctz-1.1', 'acctz-3.1', 'acctz-7.1', 'acctz-9.1'],
    apply: editSessions(({ user, authn }, record) => {
      const authz = commandOf(record)?.authz;
      if (user?.role) user.role = `15, ${user.role}, support`;
      if (authn) authn.cause = 'AAA-0x11';
      if (authz) authz.detail = '#7';
    }),
  },
  {
    name: 'authn-only-at-login',
    description: 'The plain router leaves authn out of OPERATION records; this is the other legal choice, to repeat it',
    journeys: ['acctz-3.1', 'acctz-9.1'],
    apply(router) {
      const logins = new Map<number, AuthnDetail | undefined>();
      editSessions((session) => {
        if (session.status === SessionStatus.LOGIN) logins.set(session.remotePort, session.authn);
        if (session.status === SessionStatus.OPERATION) session.authn = logins.get(session.remotePort);
      })(router);
    },
  },
  {
    name: 'grpc-session-status',
    description: 'A client certificate is required and authenticates the connection, so RPCs are OPERATION records',
    journeys: [
      'acctz-1.1',
      'acctz-2.1',
      'acctz-3.1',
      'acctz-8.1',
      'acctz-x1',
      'acctz-x8',
      'authz-1.1',
      'pathz-1',
      'acctz-x10',
    ],
    concedes: {
      'acctz.session.status-once': 'skip',
      'acctz.authz.deny': 'skip',
      'acctz.authz.detail': 'skip',
      'acctz.subscribe.refused': 'skip',
    },
    skips: ['acctz-8.1'],
    apply(router) {
      wrap(
        router.grpc,
        'admits',
        async (admits, server, socket, chain, profile) => chain.length > 0 && admits(server, socket, chain, profile),
      );
      editTestbed(router, ({ grpc }) => {
        Object.assign(grpc.tls, router.factory.certificates.client);
        grpc.metadataLogin = false;
      });
    },
  },
  {
    name: 'payload-form',
    description: 'A request is in the deprecated payloads or, for gNOI, in string_val',
    journeys: ['acctz-1.1', 'acctz-4.2', 'acctz-x5'],
    apply: editRpcs((rpc) => {
      if (rpc.payload.case !== 'protoVal') return;
      const isText = rpc.rpcName.startsWith('/gnoi');
      rpc.payloads = isText ? [] : [rpc.payload.value];
      rpc.payload = isText ? { case: 'stringVal', value: '<redacted>' } : { case: undefined };
    }),
  },
  {
    name: 'one-record-per-stream',
    description:
      'A Rotate stream is recorded when it ends, with all its requests in payloads, and not at all if it had none',
    journeys: ['acctz-x5', 'acctz-x10'],
    excludes: ['payload-form'],
    apply({ accountant }) {
      const records = new WeakMap<Call, GrpcService>();
      let stream: Call | undefined;
      wrap(accountant, 'rpc', (account, call, user, decision, request) => {
        stream = decision.permitted && call.method.name.startsWith('Rotate') ? call : undefined;
        account(call, user, decision, request);
        stream = undefined;
      });
      wrap(accountant, 'publish', (publish, record) => {
        const rpc = rpcOf(record);
        if (!stream || !rpc) return publish(record);
        if (rpc.payload.case !== 'protoVal') return;
        if (!records.has(stream)) {
          records.set(stream, rpc);
          stream.signal.addEventListener('abort', () => publish(record));
        }
        records.get(stream)?.payloads.push(rpc.payload.value);
        rpc.payload = { case: undefined };
      });
    },
  },
  {
    name: 'large-records',
    description: 'Nothing is truncated, so the record of an oversized Set is above 4 MiB',
    journeys: ['acctz-4.2'],
    apply(router) {
      router.accountant.maxPayloadBytes = Infinity;
      declare(router, 'accounting', { oversizeBytes: 5_000_000 });
    },
  },
  {
    name: 'gribi-not-recorded',
    description: 'gRIBI is not accounted',
    journeys: ['acctz-1.1', 'acctz-2.1', 'acctz-x10'],
    apply(router) {
      dropRecords((record) => rpcOf(record)?.rpcName.startsWith('/gribi') ?? false)(router);
      declare(router, 'accounting', { grpc: ['gnmi', 'gnoi', 'gnsi', 'p4rt'] });
    },
  },
];
