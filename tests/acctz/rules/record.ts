import { formatInstant, SECOND } from '../../../harness/kit/basics.js';
import type { Dut } from '../../../harness/kit/device.js';
import { keysOf } from '../../../harness/kit/gnmi.js';
import { orRefusal } from '../../../harness/kit/grpc.js';
import { orSkip, restingOn, Skip, type JourneyContext } from '../../../harness/kit/journey.js';
import type { RecordResponse } from '../../../proto/gen/gnsi/acctz_pb.js';
import { acctz } from '../requirements.js';
import { CLOCK_TOLERANCE } from '../tie/signs.js';
import { stampOf } from '../tools/records.js';
import { allRecords, type Trail } from '../tools/trail.js';
import { whyNoRecords } from './absence.js';
import { expectAll, rule, type SubjectCheck } from './rule.js';

/** Leaves room for a record that another card has stamped. */
const FUTURE_TOLERANCE = 60n * SECOND;

const stampText = (record: RecordResponse): string =>
  stampOf(record) > 0n ? formatInstant(stampOf(record)) : 'absent';

export const TIME_ROWS = [acctz.record.timestamp, acctz.record.timely];

/** Call it once the records are in. Without a clock, only their presence is judged. */
export async function judgeStamps(trails: readonly Trail[], { dut, check }: JourneyContext): Promise<void> {
  const [timestamp, timely] = [acctz.record.timestamp, acctz.record.timely].map(
    (row) => (subject?: string) => check(row, subject),
  ) as [SubjectCheck, SubjectCheck];
  const now = await orSkip(dut.clock.now());
  for (const trail of trails) {
    const { label, from } = trail.visit;
    const records = allRecords(trail);
    if (now instanceof Skip) {
      expectAll(timestamp, label, records, {
        expected: 'a stamp',
        holds: (record) => stampOf(record) > 0n,
        actual: stampText,
      });
      continue;
    }
    const [earliest, latest] = [from - CLOCK_TOLERANCE, now + FUTURE_TOLERANCE];
    const isPossible = (record: RecordResponse): boolean => stampOf(record) >= earliest && stampOf(record) <= latest;
    const expected = `from ${formatInstant(earliest)} to ${formatInstant(latest)}`;
    expectAll(timestamp, label, records, { expected, holds: isPossible, actual: stampText });
    expectAll(timely, label, records.filter(isPossible), {
      expected: `at most ${dut.profile.accounting.stampDelay} s after ${formatInstant(trail.visit.to)}`,
      // A device may notice the end of a connection late, and that is the event that LOGOUT records.
      holds: (record) => stampOf(record) <= (trail.logouts.includes(record) ? now : trail.visit.to) + stampDelayOf(dut),
      actual: stampText,
    });
  }
  if (now instanceof Skip) for (const row of TIME_ROWS) check(row).skip(now);
  const hasRecords = trails.some((trail) => allRecords(trail).length > 0);
  timestamp().otherwiseSkip(whyNoRecords(trails, dut));
  timely().otherwiseSkip(
    hasRecords ? restingOn(acctz.record.timestamp, 'no stamp is possible') : whyNoRecords(trails, dut),
  );
}

function stampDelayOf({ profile }: Dut): bigint {
  return (BigInt(Math.round(profile.accounting.stampDelay * 1000)) * SECOND) / 1000n;
}

export const taskIds = rule(acctz.record.taskIds, whyNoRecords, (trails, check) => {
  const records = trails.flatMap(allRecords);
  const used = records.filter((record) => record.taskIds.length > 0);
  if (records.length > 0) check().observe(`task_ids is used in ${used.length} of ${records.length} records`);
});

/** Call it once the records are in. */
export async function judgeComponents(trails: readonly Trail[], { dut, check }: JourneyContext): Promise<void> {
  const row = acctz.record.component;
  const records = trails.flatMap(allRecords);
  const named = [...new Map(records.map((record) => [record.componentName, record])).values()].filter(
    ({ componentName }) => componentName !== '',
  );
  if (records.length === 0) return check(row).skip(whyNoRecords(trails, dut));
  if (named.length === 0) return check(row).doesNotApply('the records name no component');
  const reading = await orRefusal(orSkip(dut.gnmi.read('/components/component')));
  const known = reading instanceof Error ? [] : keysOf(reading.value, 'name');
  if (known.length === 0) return check(row).skip('the device does not show /components/component');
  expectAll((subject) => check(row, subject), 'component_name', named, {
    expected: 'the name of an entry of /components/component',
    holds: ({ componentName }) => known.includes(componentName),
    actual: ({ componentName }) => `"${componentName}"`,
  });
}
