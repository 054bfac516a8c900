import { create } from '@bufbuild/protobuf';
import { expect, test } from 'vitest';
import {
  CommandService_CmdServiceType as CmdServiceType,
  RecordResponseSchema,
  SessionInfo_SessionStatus as SessionStatus,
  type RecordResponse,
} from '../../proto/gen/gnsi/acctz_pb.js';
import { SECOND } from '../../harness/support/time.js';
import { tie } from './tie.js';
import type { Visit } from './visit.js';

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
  const sessionInfo = { user: { identity }, remotePort, status: SessionStatus.OPERATION };
  return create(RecordResponseSchema, {
    sessionInfo,
    timestamp: { seconds },
    serviceRequest: { case: 'cmdService', value: { cmd } },
  });
}

/** For each command, the positions of its records. */
function tied(visits: Visit[], records: RecordResponse[], addressTranslation = false) {
  return tie(visits, records, { addressTranslation }).flatMap(({ steps }) =>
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

test('records that are all garbled are tied in order', () => {
  expect(tied([visit(4000, 'show version', 'show clock')], [record('?'), record('??')])).toEqual([[0], [1]]);
});

test('without ports, a LOGOUT that is stamped during the next session still ends its own', () => {
  const visits = [visit(4000), { ...visit(4002), from: 102n * SECOND, to: 104n * SECOND }];
  const { LOGIN, LOGOUT } = SessionStatus;
  const records = [LOGIN, LOGOUT, LOGIN, LOGOUT].map((status, index) =>
    create(RecordResponseSchema, {
      sessionInfo: { user: { identity: 'ours' }, status },
      timestamp: { seconds: index === 0 ? 100n : 101n + BigInt(index) },
    }),
  );
  const trails = tie(visits, records, { addressTranslation: true });
  expect(trails.map(({ logouts }) => logouts)).toEqual([[records[1]], [records[3]]]);
});
