import { clone } from '@bufbuild/protobuf';
import {
  Acctz,
  AcctzStream,
  AuthnDetail_AuthnType as AuthnType,
  CommandService_CmdServiceType as CmdServiceType,
  RecordResponseSchema,
  SessionInfo_SessionStatus as SessionStatus,
  type RecordResponse,
} from '../../proto/gen/gnsi/acctz_pb.js';
import type { Session } from '../aaa/session.js';
import { toNanos, toTimestamp } from '../acctz/history.js';
import { commandOf, dropRecords, editStamps } from '../seams/records.js';
import { declare, wrap } from '../seams/wrap.js';
import { NANOS_PER_SECOND } from '../system/clock.js';
import type { Variation } from './variation.js';

const BATCH_MS = 500;
const REUSE_LAG_MS = 100;
const PERMITTED = { permitted: true, detail: '' };

export const ACCTZ_DELIVERY_VARIATIONS: Variation[] = [
  {
    name: 'late-records',
    description: 'Records show up a second after the event, and those of commands later still',
    journeys: [
      'acctz-1.1',
      'acctz-2.1',
      'acctz-3.1',
      'acctz-7.1',
      'acctz-9.1',
      'acctz-x1',
      'acctz-x2',
      'acctz-x5',
      'acctz-x13',
    ],
    apply: ({ accountant }) =>
      wrap(
        accountant,
        'publish',
        (publish, record) => void setTimeout(publish, commandOf(record) ? 1300 : 1000, record),
      ),
  },
  {
    name: 'batched-records',
    description: 'Records are written twice a second, and stamped when they are',
    journeys: ['acctz-1.1', 'acctz-2.1', 'acctz-3.1', 'acctz-7.1', 'acctz-8.1', 'acctz-x1', 'acctz-x10', 'acctz-x13'],
    // Each of those sets the stamps or the order of records in its own way.
    excludes: ['late-records', 'equal-timestamps', 'reused-ports', 'history-depth'],
    apply({ accountant, clock }) {
      const batch: RecordResponse[] = [];
      wrap(accountant, 'publish', (publish, record) => {
        if (batch.push(record) > 1) return;
        setTimeout(() => {
          for (const waiting of batch.splice(0)) publish({ ...waiting, timestamp: toTimestamp(clock.now()) });
        }, BATCH_MS);
      });
    },
  },
  {
    name: 'reused-ports',
    description:
      "Each connection's source port was somebody else's a moment before, whose records are the first to arrive",
    journeys: ['acctz-1.1', 'acctz-3.1', 'acctz-7.1', 'acctz-8.1'],
    excludes: ['history-depth'],
    apply({ accountant }) {
      wrap(accountant, 'publish', (publish, record) => {
        const earlier = clone(RecordResponseSchema, record);
        const { sessionInfo } = earlier;
        earlier.timestamp = toTimestamp(toNanos(record.timestamp) - NANOS_PER_SECOND);
        if (sessionInfo?.user && sessionInfo.remotePort) {
          sessionInfo.user.identity = 'earlier';
          publish(earlier);
        }
        setTimeout(publish, REUSE_LAG_MS, record);
      });
    },
  },
  {
    name: 'acctz-without-accounts',
    description: 'The suite has no way to make accounts, so the tester is the only user',
    journeys: ['acctz-1.1', 'acctz-3.1', 'acctz-7.1', 'acctz-8.1', 'acctz-x1', 'acctz-x7', 'acctz-x10', 'acctz-x11'],
    concedes: { 'acctz.authz.deny': 'skip', 'acctz.authz.detail': 'skip', 'acctz.subscribe.refused': 'skip' },
    // The journeys of other services need accounts.
    excludes: ['*'],
    apply: (router) => declare(router, 'accounts', { admin: false, restricted: false }),
  },
  {
    name: 'interleaved-records',
    description:
      'Other users on the same host log in, fail to log in and type the same commands and call the same RPCs all the time',
    journeys: [
      'acctz-1.1',
      'acctz-2.1',
      'acctz-3.1',
      'acctz-7.1',
      'acctz-8.1',
      'acctz-9.1',
      'acctz-x1',
      'acctz-x4',
      'acctz-x7',
      'acctz-x10',
    ],
    apply({ accountant }) {
      let sessions = 0;
      wrap(accountant, 'rpc', (account, call, user, decision, request) => {
        const connection = {
          ...call.connection,
          ends: { ...call.connection.ends, remotePort: 1024 + (++sessions % 1000) },
        };
        const other = { type: AuthnType.PASSWORD, identity: `other${sessions}` };
        accountant.refusedRpc({ ...call, connection }, { ...other, identity: '', refusal: 'no such account' });
        account({ ...call, connection }, other, { permitted: !decision.permitted, detail: '' }, undefined);
        account(call, user, decision, request);
      });
      wrap(accountant, 'command', (account, session, command, decision) => {
        const user = { type: AuthnType.PASSWORD, identity: `other${++sessions}`, role: 'operator' };
        const other: Session = {
          ...session,
          user,
          ends: session.ends && { ...session.ends, remotePort: 1024 + (sessions % 1000) },
        };
        accountant.login({ ...other, user: { ...user, role: undefined, refusal: 'wrong password' } });
        accountant.login(other);
        account(other, command, { permitted: !decision.permitted, detail: '' });
        account(session, command, decision);
        accountant.logout(other);
      });
    },
  },
  {
    name: 'own-traffic-recorded',
    description: 'What the device runs by itself at each login is recorded too, and each command twice',
    journeys: ['acctz-3.1', 'acctz-4.2', 'acctz-9.1', 'acctz-x2', 'acctz-x11'],
    apply({ accountant, cli }) {
      wrap(cli, 'interact', (interact, session, terminal) => {
        const words = ['show', 'banner'];
        accountant.command(session, { service: CmdServiceType.CLI, typed: words, words }, PERMITTED);
        return interact(session, terminal);
      });
      wrap(accountant, 'command', (account, ...args) => {
        account(...args);
        account(...args);
      });
    },
  },
  {
    name: 'login-logout-records',
    description: 'There is no start/stop accounting, and sessions leave IDLE records',
    journeys: ['acctz-1.1', 'acctz-3.1', 'acctz-7.1', 'acctz-10.1', 'acctz-x2', 'acctz-x7'],
    concedes: {
      'acctz.session.login-logout': 'skip',
      'acctz.authn.success': 'skip',
      'acctz.authn.type': 'skip',
      'acctz.authn.cause': 'skip',
      'acctz.authn.failure-recorded': 'skip',
      'acctz.authn.failure-login': 'skip',
      'acctz.authn.failure-minimal': 'skip',
    },
    skips: ['acctz-7.1', 'acctz-10.1'],
    apply(router) {
      const { accountant } = router;
      dropRecords(
        ({ sessionInfo }) =>
          sessionInfo?.status === SessionStatus.LOGIN || sessionInfo?.status === SessionStatus.LOGOUT,
      )(router);
      wrap(accountant, 'command', (account, session, command, decision) => {
        accountant.record(session, SessionStatus.IDLE, { case: 'cmdService', value: { serviceType: command.service } });
        account(session, command, decision);
      });
      declare(router, 'accounting', { startStop: false });
    },
  },
  {
    name: 'equal-timestamps',
    description: 'Stamps have whole seconds, so many records share one',
    journeys: ['acctz-1.1', 'acctz-2.1', 'acctz-3.1', 'acctz-x8', 'acctz-x13', 'acctz-x15'],
    apply: editStamps((nanos) => nanos - (nanos % NANOS_PER_SECOND)),
  },
  {
    name: 'acctz-stream-only',
    description: 'Only AcctzStream is served',
    journeys: ['acctz-3.1', 'acctz-x3', 'acctz-4.1', 'acctz-x13'],
    concedes: { 'acctz.subscribe.half-close': 'skip' },
    apply: ({ dispatcher }) => dispatcher.services.delete(Acctz),
  },
  {
    name: 'acctz-bidi-only',
    description: 'Only the deprecated two-way Acctz is served',
    journeys: ['acctz-2.1', 'acctz-3.1', 'acctz-x1', 'acctz-x3', 'acctz-x15'],
    concedes: { 'acctz.service.stream': 'warn' },
    excludes: ['acctz-stream-only'],
    apply: ({ dispatcher }) => dispatcher.services.delete(AcctzStream),
  },
  {
    name: 'silent-subscription',
    description: 'A subscription leaves no record, and gets not even headers until there is a record to send',
    journeys: ['acctz-3.1', 'acctz-4.1', 'acctz-x1', 'acctz-x6', 'acctz-x10'],
    concedes: { 'acctz.grpc.subscription-recorded': 'warn' },
    apply(router) {
      dropRecords(
        ({ serviceRequest }) =>
          serviceRequest.case === 'grpcService' && serviceRequest.value.rpcName.endsWith('/RecordSubscribe'),
      )(router);
      wrap(router.acctz, 'recordSubscribe', (subscribe, request, call) =>
        subscribe(request, { ...call, sendHeaders: () => undefined }),
      );
    },
  },
  {
    name: 'history-depth',
    description: 'The history holds only 16 records',
    journeys: ['acctz-1.1', 'acctz-2.1', 'acctz-3.1', 'acctz-x2', 'acctz-x8'],
    apply: ({ history }) => (history.depth = 16),
  },
];
