import { formatInstant } from '../../../harness/support/time.js';
import { stampOf } from '../records.js';
import { acctz } from '../requirements.js';
import { allRecords, CLOCK_TOLERANCE, isStampedDuring } from '../tie.js';
import { expectAll, NO_RECORDS, rule } from './rule.js';

export const timestamp = rule(acctz.record.timestamp, NO_RECORDS, (trails, check) => {
  for (const trail of trails) {
    const { visit } = trail;
    expectAll(check, visit.label, allRecords(trail), {
      expected: `from ${formatInstant(visit.from - CLOCK_TOLERANCE)} to ${formatInstant(visit.to + CLOCK_TOLERANCE)}`,
      // A device may notice the end of a connection late, and that is the event that LOGOUT records.
      holds: (record) =>
        isStampedDuring(
          record,
          trail.logouts.includes(record) ? { ...visit, to: trails.at(-1)?.visit.to ?? visit.to } : visit,
        ),
      actual: (record) => (record.timestamp ? formatInstant(stampOf(record)) : 'absent'),
    });
  }
});

export const taskIds = rule(acctz.record.taskIds, NO_RECORDS, (trails, check) => {
  const records = trails.flatMap(allRecords);
  const used = records.filter((record) => record.taskIds.length > 0);
  if (records.length > 0) check().observe(`task_ids is used in ${used.length} of ${records.length} records`);
});
