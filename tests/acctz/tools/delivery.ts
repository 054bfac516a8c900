// The rows about which records a subscription delivers, as opposed to what they hold.
import { formatInstant, inSeconds } from '../../../harness/kit/basics.js';
import type { Dut } from '../../../harness/kit/device.js';
import { RpcError } from '../../../harness/kit/grpc.js';
import { CannotJudge, restingOn, type Check, type Checker, type Requirement } from '../../../harness/kit/journey.js';
import type { RecordResponse } from '../../../proto/gen/gnsi/acctz_pb.js';
import { acctz } from '../requirements.js';
import { CLOCK_TOLERANCE } from '../tie/signs.js';
import type { Activity } from './activity.js';
import type { Collector, SubscribeRpc } from './collector.js';
import { contentOf, stampOf } from './records.js';
import { allRecords } from './trail.js';

export const NO_HISTORY = 'the device is declared to keep no history (profile.accounting.history)';
export const NOTHING_RETAINED =
  'the device retains no record of this journey. If it keeps no history, set profile.accounting.history to false';

/** The journey's own records in one subscription, in the order of delivery. */
export function ownRecords(activity: Activity, collector: Collector): RecordResponse[] {
  const own = new Set(activity.trailsIn(collector).flatMap(allRecords));
  return collector.records.filter((record) => own.has(record));
}

export function missingFrom({ records }: Collector, wanted: readonly RecordResponse[]): RecordResponse[] {
  const delivered = new Set(records.map(contentOf));
  return wanted.filter((record) => !delivered.has(contentOf(record)));
}

/**
 * The subscription that has most of the journey's records: `first` or, if that falls short, one from zero.
 * So records that are stamped too early, or that a faulty time filter withholds, can still be judged.
 */
export async function fullestCollection(activity: Activity, first: Collector): Promise<Collector> {
  if (await activity.awaitRecords(first)) return first;
  const countIn = (collector: Collector): number => ownRecords(activity, collector).length;
  const inTime = countIn(first);
  const fromZero = activity.subscribe(0n);
  const isComplete = await activity.awaitRecords(fromZero, activity.dut.deadlines.replay);
  fromZero.close();
  // A record is missing only once the device has stopped sending the others.
  if (!isComplete && countIn(first) > inTime && !(await activity.awaitRecords(first, 0))) {
    const waited = inSeconds(activity.dut.deadlines.records);
    throw new CannotJudge(`timed out: records were still arriving after ${waited}. Raise profile.deadlines.records`);
  }
  const best = countIn(fromZero) > countIn(first) ? fromZero : first;
  // What a broken stream did not deliver proves nothing about the device's records.
  if (best.ending instanceof RpcError && (best.first ?? !fromZero.first)) throw best.ending;
  return best.first ? best : fromZero;
}

/** For a device that keeps no history. */
export function skipReplays(check: Checker, ...rows: Requirement[]): void {
  for (const row of rows) check(row).doesNotApply(NO_HISTORY);
}

export function judgeAfterTimestamp({ since, first, tooEarly }: Collector, subject: string, check: Checker): void {
  const record = tooEarly ?? first;
  if (!record) return check(acctz.subscribe.afterTimestamp, subject).skip('no record was delivered');
  check(acctz.subscribe.afterTimestamp, subject).holds(
    !tooEarly,
    `only stamps after ${formatInstant(since)}`,
    `a record stamped ${formatInstant(stampOf(record))}`,
  );
}

/** Subscribes from `since`, and waits for the last of the known records that should follow. */
export async function replay(
  activity: Activity,
  since: bigint,
  known: readonly RecordResponse[],
  rpcs?: readonly SubscribeRpc[],
): Promise<Collector> {
  const { records, replay: silence } = activity.dut.deadlines;
  const collector = activity.subscribe(since, rpcs);
  const due = known.filter((record) => stampOf(record) > since);
  if (due.length === 0) await collector.until(() => collector.first !== undefined, silence);
  else if (await collector.until(() => missingFrom(collector, due.slice(-1)).length === 0, records)) {
    // The older ones may have been discarded, so they get less patience.
    await collector.until(() => missingFrom(collector, due).length === 0, silence);
  }
  collector.close();
  return collector;
}

/** A record that the replay lacks counts against it only if a later subscription from zero shows that it is retained. */
export async function judgeResumption(
  activity: Activity,
  resumed: Collector,
  known: readonly RecordResponse[],
  check: Checker,
  subject?: string,
): Promise<boolean> {
  const resumption = check(acctz.subscribe.resumeComplete, subject);
  const due = known.filter((record) => stampOf(record) > resumed.since);
  const missing = missingFrom(resumed, due);
  let withheld: RecordResponse[] = [];
  if (missing.length > 0) {
    const fromZero = await replay(activity, 0n, due);
    const discarded = missingFrom(fromZero, missing);
    withheld = missing.filter((record) => !discarded.includes(record));
  }
  const retained = due.length - missing.length + withheld.length;
  if (retained === 0) resumption.skip(NOTHING_RETAINED);
  return (
    retained > 0 &&
    resumption.holds(
      withheld.length === 0,
      `the ${retained} retained records after ${formatInstant(resumed.since)}`,
      `${retained - withheld.length} of them`,
    )
  );
}

/** A record that the replay from zero lacks counts against it only if a later subscription from T0 still returns it. */
export async function judgeReplayFromZero(
  activity: Activity,
  fromZero: Collector,
  known: readonly RecordResponse[],
  check: Checker,
): Promise<void> {
  const subject = `a replay from zero on ${fromZero.rpc}`;
  judgeGapFlag(check(acctz.history.zeroNotTruncated, subject), fromZero, false);
  const isWhole = missingFrom(fromZero, known).length === 0;
  const retained = isWhole ? known : ownRecords(activity, await replay(activity, activity.start, known));
  const all = check(acctz.subscribe.zeroReplaysAll, `the journey's retained records in ${subject}`);
  if (retained.length === 0) return all.skip(NOTHING_RETAINED);
  all.equal(retained.length - missingFrom(fromZero, retained).length, retained.length);
}

/** For a replay from a time no earlier than the stamp of `anchor`, a record that was retained just before. */
export async function judgeNoGap(
  activity: Activity,
  resumed: Collector,
  anchor: RecordResponse,
  check: Check,
): Promise<void> {
  const isFlagged = [resumed.first, ...resumed.records].some((record) => record?.historyIstruncated);
  // Such a stamp may be before the boot, where the flag is due.
  if (isFlagged && stampOf(anchor) < activity.start - CLOCK_TOLERANCE)
    check.skip(restingOn(acctz.record.timestamp, 'a record is stamped too early'));
  else if (isFlagged && missingFrom(await replay(activity, 0n, [anchor]), [anchor]).length > 0)
    check.skip('the record was discarded meanwhile');
  else if (isFlagged && !resumed.first?.historyIstruncated)
    check.holds(false, 'history_istruncated false where nothing is missing', 'true on a record after the first');
  else judgeGapFlag(check, resumed, false);
}

/** A short journey is replayed within the clock tolerance, so only a second delivery shows stamps that move. */
export function judgeStampsStay(known: readonly RecordResponse[], replayed: Collector, check: Checker): void {
  const stampsOf = (records: readonly RecordResponse[], content: string): bigint[] =>
    records.filter((record) => contentOf(record) === content).map(stampOf);
  const pairs = [...new Set(known.map(contentOf))]
    .map((content) => ({ first: stampsOf(known, content), again: stampsOf(replayed.records, content) }))
    // Of several like records, the older may have been discarded.
    .filter(({ first, again }) => again.length >= first.length);
  if (pairs.length === 0) return;
  const haveMoved = pairs.some(({ first, again }) => first.some((stamp) => !again.includes(stamp)));
  check(acctz.record.timestamp, 'replayed records').holds(
    !haveMoved,
    'the stamps of the first delivery',
    haveMoved ? 'other stamps' : 'the same stamps',
  );
}

export function reportOrder(records: readonly RecordResponse[], check: Checker): void {
  if (records.length < 2) return check(acctz.record.order).skip('fewer than two records were delivered');
  const stamps = records.map(stampOf);
  const decreases = stamps.some((stamp, index) => stamp < (stamps[index - 1] ?? stamp));
  const areDistinct = new Set(stamps).size === stamps.length;
  check(acctz.record.order).observe(
    `stamps ${decreases ? 'sometimes' : 'never'} decrease, and ${areDistinct ? 'are all distinct' : 'some are shared'}`,
  );
}

export function judgeGapFlag(check: Check, { first }: Collector, isDue: boolean): void {
  if (first)
    check.holds(
      first.historyIstruncated === isDue,
      `history_istruncated ${isDue} on the first record`,
      `${first.historyIstruncated}`,
    );
  else check.skip('no record was delivered');
}

/** Whether a subscription from time zero gets a record at once. */
export async function holdsRecord({ deadlines }: Dut, activity: Activity): Promise<boolean> {
  const collector = activity.subscribe(0n);
  await collector.until(() => collector.first !== undefined, deadlines.quiet * 10);
  collector.close();
  return collector.first !== undefined;
}
