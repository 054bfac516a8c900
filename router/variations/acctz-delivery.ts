import {
  Acctz,
  AcctzStream,
  AuthnDetail_AuthnType as AuthnType,
  CommandService_CmdServiceType as CmdServiceType,
  SessionInfo_SessionStatus as SessionStatus,
} from '../../proto/gen/gnsi/acctz_pb.js';
import type { Session } from '../aaa/session.js';
import { commandOf, dropRecords, editStamps } from '../seams/records.js';
import { editTestbed, wrap } from '../seams/wrap.js';
import { NANOS_PER_SECOND } from '../system/clock.js';
import type { Variation } from './variation.js';

const journeys = ['acctz-*'];
const PERMITTED = { permitted: true, detail: '' };

export const ACCTZ_DELIVERY_VARIATIONS: Variation[] = [
  {
    name: 'late-records',
    description: 'Records show up a second after the event, and those of commands later still',
    journeys,
    apply: ({ accountant }) =>
      wrap(
        accountant,
        'publish',
        (publish, record) => void setTimeout(publish, commandOf(record) ? 1300 : 1000, record),
      ),
  },
  {
    name: 'interleaved-records',
    description: 'Other users on the same host log in, fail to log in and type the same commands all the time',
    journeys,
    apply({ accountant }) {
      let sessions = 0;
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
    journeys,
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
    journeys,
    concedes: {
      'acctz.session.login-logout': 'skip',
      'acctz.authn.success': 'skip',
      'acctz.authn.type': 'skip',
      'acctz.authn.cause': 'skip',
    },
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
      editTestbed(router, (dut) => void (dut.profile = { ...dut.profile, accounting: { startStop: false } }));
    },
  },
  {
    name: 'equal-timestamps',
    description: 'Stamps have whole seconds, so many records share one',
    journeys,
    apply: editStamps((nanos) => nanos - (nanos % NANOS_PER_SECOND)),
  },
  {
    name: 'acctz-stream-only',
    description: 'Only AcctzStream is served',
    journeys,
    apply: ({ dispatcher }) => dispatcher.services.delete(Acctz),
  },
  {
    name: 'acctz-bidi-only',
    description: 'Only the deprecated two-way Acctz is served',
    journeys,
    apply: ({ dispatcher }) => dispatcher.services.delete(AcctzStream),
  },
  {
    name: 'silent-subscription',
    description: 'A subscription leaves no record, and gets not even headers until there is a record to send',
    journeys,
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
    journeys,
    apply: ({ history }) => (history.depth = 16),
  },
];
