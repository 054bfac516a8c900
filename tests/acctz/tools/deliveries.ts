// Compares what several collectors were sent of the same calls.
import { toBinary } from '@bufbuild/protobuf';
import { counted, formatInstant, SECOND } from '../../../harness/kit/basics.js';
import { Unmet, type Checker } from '../../../harness/kit/journey.js';
import { RecordResponseSchema, type RecordResponse } from '../../../proto/gen/gnsi/acctz_pb.js';
import { judgeTable, type TableCell } from '../../common/table.js';
import { acctz } from '../requirements.js';
import type { Activity } from './activity.js';
import type { Collector } from './collector.js';
import { stampOf } from './records.js';
import { actionRecords, type Trail } from './trail.js';
import type { Visit } from './visit.js';

export interface Delivery {
  name: string;
  collector: Collector;
  /** The visits that were made while it was connected. */
  due: Visit[];
  hasLeft: boolean;
}

/** What one collector has of one visit. */
interface Share {
  name: string;
  visit: Visit;
  isDue: boolean;
  /** How many of the calls have a record. */
  calls: number;
  /** In the order of delivery. */
  records: RecordResponse[];
}

const NO_RECORDS = 'the calls left no record';
const MILLISECOND = SECOND / 1000n;

export function compareDeliveries(activity: Activity, deliveries: readonly Delivery[], check: Checker): void {
  const { subscribe, history } = acctz;
  const shares = deliveries.flatMap((delivery) =>
    activity.trailsIn(delivery.collector).map((trail, index) => shareOf(delivery, trail, index)),
  );
  const peersOf = ({ visit }: Share): Share[] => shares.filter((other) => other.visit === visit && other.calls > 0);
  const most = (share: Share): number => Math.max(0, ...peersOf(share).map(({ calls }) => calls));
  const whole = shares.filter((share) => share.calls > 0 && share.calls === most(share));

  // A call that no collector has was never recorded, which other rows judge.
  const live = shares
    .filter((share) => share.isDue && most(share) > 0)
    .map((share) => ({
      name: share.name,
      expected: `the records of ${counted(most(share), 'call')}`,
      actual: `the records of ${counted(share.calls, 'call')}`,
    }));
  const silent = deliveries
    .filter(({ collector, hasLeft }) => !collector.first && !collector.fate && !hasLeft && live.length > 0)
    .map((delivery) => ({ name: nameOf(delivery), expected: 'records', actual: 'none' }));
  judgeTable(check, subscribe.live, 'live records', [...live, ...silent], NO_RECORDS);
  const repeats = whole.map((share) => repeatsIn(share, peersOf(share)));
  judgeTable(check, subscribe.once, 'repeats', repeats, NO_RECORDS);
  judgeTable(check, subscribe.inOrder, 'order', whole.map(orderIn), NO_RECORDS);

  const pairs = whole.flatMap((share) => {
    const first = whole.find(({ visit }) => visit === share.visit);
    return first && first !== share ? { first, share } : [];
  });
  const sameness = pairs.map(({ first, share }) => ({
    name: share.name,
    expected: 'the records that the first collector has',
    actual: agree(first, share, fieldsOf) ? 'the records that the first collector has' : 'records with other fields',
  }));
  // The deprecated service may be closed to the suite.
  const staying = deliveries
    .filter(({ hasLeft, collector }) => !hasLeft && (collector.first ?? collector.rpc === deliveries[0]?.collector.rpc))
    .map((delivery) => ({ name: nameOf(delivery), expected: 'open', actual: delivery.collector.fate ?? 'open' }));
  judgeTable(check, history.shared, 'collectors side by side', [...staying, ...sameness]);
  const restamped = pairs.find(({ first, share }) => !agree(first, share, stampOf))?.share.name;
  const mismatch = { expected: 'the stamps that the first collector has', actual: 'other stamps' };
  if (restamped) check(history.shared).skip(new Unmet(acctz.record.timestamp, { subject: restamped, ...mismatch }));
}

function nameOf({ name, collector }: Delivery): string {
  return `${name}, on ${collector.rpc}`;
}

function shareOf(delivery: Delivery, trail: Trail, index: number): Share {
  const { collector, due, hasLeft } = delivery;
  const own = new Set(actionRecords(trail));
  return {
    name: `connection ${index + 1} as sent to ${nameOf(delivery)}`,
    visit: trail.visit,
    // A device that ends a subscription has not withheld anything in it.
    isDue: due.includes(trail.visit) && (hasLeft || !collector.fate),
    calls: trail.steps.filter(({ records }) => records.length > 0).length,
    records: collector.records.filter((record) => own.has(record)),
  };
}

/** All but the stamp and the gap flag. */
function fieldsOf(record: RecordResponse): string {
  const rest = { ...record, timestamp: undefined, historyIstruncated: false };
  return Buffer.from(toBinary(RecordResponseSchema, rest)).toString('base64');
}

/** One may still lack a second record of some call. */
function agree(one: Share, other: Share, read: (record: RecordResponse) => unknown): boolean {
  const [ours, theirs] = [one.records.map(read), other.records.map(read)];
  return ours.every((value) => theirs.includes(value)) || theirs.every((value) => ours.includes(value));
}

/** With coarse stamps like calls have like records, so there only another collector shows how many are due. */
function repeatsIn(share: Share, peers: readonly Share[]): TableCell {
  const copiesIn = ({ records }: Share, record: RecordResponse): number =>
    records.filter((other) => stampOf(other) === stampOf(record) && fieldsOf(other) === fieldsOf(record)).length;
  const isRepeated = (record: RecordResponse): boolean => {
    const copies = copiesIn(share, record);
    const isFine = stampOf(record) % MILLISECOND !== 0n;
    const hasFewer = (peer: Share): boolean => peer.calls === share.calls && copiesIn(peer, record) < copies;
    return copies > 1 && (isFine || (copies > share.calls && peers.some(hasFewer)));
  };
  const repeated = share.records.find(isRepeated);
  const actual = repeated && `the one stamped ${formatInstant(stampOf(repeated))} ${copiesIn(share, repeated)} times`;
  return { name: share.name, expected: 'each record once', actual: actual ?? 'each record once' };
}

function orderIn({ name, records }: Share): TableCell {
  // A repeat has a row of its own.
  const stamps = [...new Set(records.map(stampOf))];
  const late = stamps.find((stamp, index) => stamp < (stamps[index - 1] ?? stamp));
  const expected = 'stamps that never decrease';
  return { name, expected, actual: late === undefined ? expected : `${formatInstant(late)} after a later one` };
}
