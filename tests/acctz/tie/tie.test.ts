import { clone, create } from '@bufbuild/protobuf';
import { describe, expect, test } from 'vitest';
import { CALLS, type HarmlessCall } from '../../../harness/dut/harmless-calls.js';
import { SECOND, timestampOf } from '../../../harness/support/time.js';
import {
  AuthnDetail_AuthnStatus as AuthnStatus,
  AuthzDetail_AuthzStatus as AuthzStatus,
  CommandService_CmdServiceType as CmdServiceType,
  RecordResponseSchema,
  SessionInfo_SessionStatus as SessionStatus,
  type RecordResponse,
  type SessionInfo,
} from '../../../proto/gen/gnsi/acctz_pb.js';
import { commandOf, grpcOf } from '../tools/records.js';
import { allRecords, isComplete } from '../tools/trail.js';
import type { Command, Visit } from '../tools/visit.js';
import { isProvablyOf } from './quotable.js';
import { tie } from './tie.js';

const HORIZON = 60n * SECOND;

function visit(port: number, ...lines: string[]): Visit {
  return {
    label: '',
    style: 'terminal',
    user: { username: 'ours' },
    ends: { suite: { host: '192.0.2.1', port }, device: { host: '192.0.2.2', port: 22 } },
    methods: [],
    isAdmitted: true,
    actions: lines.map((line) => ({
      kind: 'command',
      service: CmdServiceType.CLI,
      typed: line,
      full: line,
      outcome: 'permitted',
    })),
    from: 100n * SECOND,
    to: 101n * SECOND,
  };
}

function record(cmd: string, { identity = 'ours', remotePort = 4000, seconds = 100n } = {}) {
  const sessionInfo = { user: { identity }, remoteAddress: '192.0.2.1', remotePort, status: SessionStatus.OPERATION };
  return create(RecordResponseSchema, {
    sessionInfo,
    timestamp: { seconds },
    serviceRequest: { case: 'cmdService', value: { cmd } },
  });
}

/** For each command, the positions of its records. */
function tied(visits: Visit[], records: RecordResponse[], addressTranslation = false) {
  return tie(visits, records, { addressTranslation, horizon: HORIZON }).flatMap(({ steps }) =>
    steps.map((step) => step.records.map((item) => records.indexOf(item))),
  );
}

test.for([{ identity: 'root' }, { remotePort: 0 }, { seconds: 9000n }, { remotePort: 0, seconds: 0n }])(
  'a record with %o is still found',
  (wrong) => {
    expect(tied([visit(4000, 'show version')], [record('show version', wrong)])).toEqual([[0]]);
  },
);

test("another user's record is not ours, even from the same port at another time", () => {
  const strangers = [
    record('show version', { identity: 'other', remotePort: 4001 }),
    record('show version', { identity: 'other', seconds: 5n }),
  ];
  expect(tied([visit(4000, 'show version')], strangers)).toEqual([[]]);
});

test.for([
  ['anything', {}, false, true],
  ['anything', { remotePort: 4001 }, false, false],
  ['anything', { remotePort: 0 }, false, false],
  ['anything', { seconds: 98n }, false, false],
  ['anything', {}, true, false],
  ['show version', {}, true, true],
  ['show version secret', {}, true, false],
] as const)(
  'under a shared name, "%s" with %o (translated: %s) may be quoted: %s',
  ([line, signs, addressTranslation, isOwn]) => {
    const shared = { ...visit(4000, 'show version'), user: { username: 'ours', isShared: true } };
    expect(isProvablyOf(shared, record(line, signs), { addressTranslation, horizon: HORIZON })).toBe(isOwn);
  },
);

test('the port tells two sessions apart, and without it the order does', () => {
  const visits = [visit(4000, 'show version'), visit(4002, 'show version')];
  const records = [record('show version', { remotePort: 4002 }), record('show version')];
  expect(tied(visits, records)).toEqual([[1], [0]]);
  expect(tied(visits, records, true)).toEqual([[0], [1]]);
});

test("the device's own command does not stand in for a missing record", () => {
  expect(tied([visit(4000, 'show version', 'show clock')], [record('show banner'), record('show version')])).toEqual([
    [1],
    [],
  ]);
});

test('the example of docs/tying-records.md', () => {
  const records = [
    record('show banner'),
    record('show clock'),
    record('show version', { identity: 'other', remotePort: 4001 }),
    record('???'),
    record('show users', { identity: 'root' }),
  ];
  expect(tied([visit(4000, 'show clock', 'show version', 'show users')], records)).toEqual([[1], [3], [4]]);
});

test('records that are all garbled are tied in order', () => {
  expect(tied([visit(4000, 'show version', 'show clock')], [record('?'), record('??')])).toEqual([[0], [1]]);
});

test('without ports, a LOGOUT that is stamped during the next session still ends its own', () => {
  const visits = [visit(4000), { ...visit(4002), from: 102n * SECOND, to: 104n * SECOND }];
  const { LOGIN, LOGOUT } = SessionStatus;
  const records = [LOGIN, LOGOUT, LOGIN, LOGOUT].map((status, index) =>
    create(RecordResponseSchema, {
      sessionInfo: { user: { identity: 'ours' }, remoteAddress: '192.0.2.1', status },
      timestamp: { seconds: index === 0 ? 100n : 101n + BigInt(index) },
    }),
  );
  const trails = tie(visits, records, { addressTranslation: true, horizon: HORIZON });
  expect(trails.map(({ logouts }) => logouts)).toEqual([[records[1]], [records[3]]]);
});

test.for(['show verzion', 'something else', ''])(
  'the record of one command that says "%s" is tied by its place',
  (text) => {
    const records = ['show banner', 'show clock', text, 'show users'].map((line) => record(line));
    expect(tied([visit(4000, 'show clock', 'show version', 'show users')], records)).toEqual([[1], [2], [3]]);
  },
);

test('under address translation, the port of the other records finds one with a wrong name, and no stranger', () => {
  const visits = [visit(4000, 'show clock', 'show version')];
  const first = record('show clock', { remotePort: 7000 });
  expect(tied(visits, [first, record('show version', { identity: 'root', remotePort: 7000 })], true)).toEqual([
    [0],
    [1],
  ]);
  expect(tied(visits, [first, record('show version', { identity: 'root', remotePort: 7002 })], true)).toEqual([
    [0],
    [],
  ]);
});

describe.for([
  { who: 'a throwaway account', isShared: false, addressTranslation: false },
  { who: 'the tester', isShared: true, addressTranslation: false },
  { who: 'a throwaway account under address translation', isShared: false, addressTranslation: true },
  { who: 'the tester under address translation', isShared: true, addressTranslation: true },
])('a journey of $who', ({ isShared, addressTranslation }) => {
  const user = { username: 'ours', isShared };
  const refusal = { isAdmitted: false };
  const rpc = (call: HarmlessCall): Partial<Visit> => ({
    style: 'grpc',
    actions: [{ kind: 'rpc', call, outcome: 'permitted' }],
  });
  const visits = [
    { actions: visit(0, 'show version', 'show clock').actions },
    { ...refusal, user: { username: '', isShared: true } },
    refusal,
    refusal,
    { actions: visit(0, 'show version').actions },
    rpc(CALLS.gnmiCapabilities),
    rpc(CALLS.authzGet),
    rpc(CALLS.gnmiCapabilities),
  ].map((parts, index): Visit => {
    const from = BigInt(100 + 2 * index) * SECOND;
    return { ...visit(4000 + 2 * index), user, from, to: from + SECOND, ...parts };
  });

  /** What a faultless device records of each visit. */
  const faultless = (): RecordResponse[][] =>
    visits.map(({ user: { username }, ends, from, isAdmitted, actions, style }) => {
      const { LOGIN, LOGOUT, OPERATION, ONCE } = SessionStatus;
      const authz = { status: AuthzStatus.PERMIT };
      const authn = { status: isAdmitted ? AuthnStatus.SUCCESS : AuthnStatus.FAIL };
      const socket = { remoteAddress: ends!.suite.host, remotePort: ends!.suite.port, localPort: ends!.device.port };
      const event = (status: SessionStatus, serviceRequest = {}): RecordResponse =>
        create(RecordResponseSchema, {
          sessionInfo: { ...socket, user: { identity: username }, status, authn },
          timestamp: timestampOf(from + 1n),
          ...serviceRequest,
        });
      const done = actions.map((action) =>
        action.kind === 'rpc'
          ? event(ONCE, { serviceRequest: { case: 'grpcService', value: { rpcName: action.call.rpc, authz } } })
          : event(OPERATION, {
              serviceRequest: { case: 'cmdService', value: { cmd: (action as Command).full, authz } },
            }),
      );
      return style === 'grpc' ? done : [event(LOGIN), ...done, ...(isAdmitted ? [event(LOGOUT)] : [])];
    });

  const trailsOf = (records: RecordResponse[]) => tie(visits, records, { addressTranslation, horizon: HORIZON });
  function expectTies(wanted: RecordResponse[][], delivered = wanted.flat()): void {
    const placesOf = (records: RecordResponse[]) => [...new Set(records)].map((item) => delivered.indexOf(item));
    const trails = trailsOf(delivered);
    expect(trails.map((trail) => placesOf(allRecords(trail)))).toEqual(wanted.map(placesOf));
  }

  type Edit = (session: SessionInfo, record: RecordResponse) => unknown;
  const shift = (item: RecordResponse, seconds: bigint) => (item.timestamp!.seconds += seconds);
  const FLAWS: Record<string, Edit> = {
    'no port': (session) => (session.remotePort = 0),
    'a wrong port': (session) => (session.remotePort += 1),
    "the next visit's port": (session) => (session.remotePort += 2),
    'no address': (session) => (session.remoteAddress = ''),
    'a wrong address': (session) => (session.remoteAddress = '198.51.100.7'),
    'a wrong local port': (session) => (session.localPort += 1),
    'no name': (session) => (session.user!.identity = ''),
    'a wrong name': (session) => (session.user!.identity = 'root'),
    'no stamp': (_session, item) => (item.timestamp = undefined),
    'a stamp that is far too early': (_session, item) => shift(item, -99n),
    'a stamp an hour late': (_session, item) => shift(item, 3600n),
    'the stamp of one late batch': (_session, item) => (item.timestamp!.seconds = 130n),
    'the stamp of a batch during the last visit': (_session, item) => (item.timestamp!.seconds = 114n),
    'a misspelt command': (_session, item) =>
      commandOf(item) && (commandOf(item)!.cmd = commandOf(item)!.cmd.replace('version', 'verzion')),
    'a wrong RPC name': (_session, item) => grpcOf(item) && (grpcOf(item)!.rpcName = 'unknown'),
    'the name of another RPC': (_session, item) => grpcOf(item) && (grpcOf(item)!.rpcName = CALLS.gnmiCapabilities.rpc),
    'the status LOGIN for an RPC': (session, item) => grpcOf(item) && (session.status = SessionStatus.LOGIN),
  };
  const edited = (...edits: Edit[]): RecordResponse[][] => {
    const records = faultless();
    for (const item of records.flat()) for (const edit of edits) edit(item.sessionInfo!, item);
    return records;
  };

  test.for(Object.keys(FLAWS))('keeps its records, with %s', (flaw) => expectTies(edited(FLAWS[flaw]!)));

  test('keeps its records with a wrong name and no port at once', () =>
    expectTies(edited(FLAWS['a wrong name']!, FLAWS['no port']!)));

  const STRANGERS: Record<string, Edit> = {
    'had the port a moment before': (session, item) => [(session.user!.identity = 'other'), shift(item, -1n)],
    'does the same at the same time': (session) => [(session.user!.identity = 'other'), (session.remotePort += 1000)],
    'has the name, on the console': (session, item) => [
      Object.assign(session, { remoteAddress: '', remotePort: 0, localPort: 0 }),
      shift(item, -50n),
    ],
  };
  const copiesOf = (records: RecordResponse[], edit: Edit): RecordResponse[] =>
    records.map((item) => {
      const copy = clone(RecordResponseSchema, item);
      edit(copy.sessionInfo!, copy);
      return copy;
    });

  test.for(Object.keys(STRANGERS))('takes nothing of somebody who %s', (stranger) => {
    const ours = faultless();
    expectTies(ours, [...copiesOf(ours.flat(), STRANGERS[stranger]!), ...ours.flat()]);
  });

  test.for(Object.keys(STRANGERS).slice(0, 2))('does not fill a gap with the record of somebody who %s', (stranger) => {
    const ours = faultless();
    const lost = [ours[0]!.splice(1, 1), ours[2]!.splice(0), ours[6]!.splice(0)].flat();
    expectTies(ours, [...copiesOf(lost, STRANGERS[stranger]!), ...ours.flat()]);
  });

  test('goes on waiting while it has only the records of those who had its ports before', () => {
    const earlier = copiesOf(faultless().flat(), STRANGERS['had the port a moment before']!);
    expect(trailsOf(earlier).filter((trail) => isComplete(trail, true, true))).toEqual([]);
    expect(trailsOf(faultless().flat()).filter((trail) => !isComplete(trail, true, true))).toEqual([]);
  });
});
