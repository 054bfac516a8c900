// Which records a report may quote. Tying is more generous, since it has to find the records of a faulty device.
import type { RecordResponse } from '../../../proto/gen/gnsi/acctz_pb.js';
import { lineOf } from '../tools/records.js';
import type { Visit } from '../tools/visit.js';
import { eventsOf } from './claims.js';
import { compareSigns, type Doubt, type Setting } from './signs.js';
import { gradeLikeness, LIKENESS } from './likeness.js';

const OF_ANOTHER_TIME: readonly Doubt[] = ['early', 'time'];

/** A name and an address prove nothing: the operator may be at work under the same. */
export function isProvablyOf(visit: Visit, record: RecordResponse, setting: Setting): boolean {
  const signs = compareSigns(record, visit, setting);
  const { hasOwnName, hasName, hasPort, doubts } = signs;
  if (hasOwnName) return true;
  const isOfItsTime = !doubts.some((doubt) => OF_ANOTHER_TIME.includes(doubt));
  if (hasPort && isOfItsTime && doubts.length <= 1) return true;
  if (!hasName || !(hasPort || doubts.length === 0)) return false;
  // Whoever caused it, it says only what the suite did. No other event is matched by its command line.
  return eventsOf(visit).some(
    (event) =>
      gradeLikeness({ ...signs, record, index: 0 }, event, visit) === LIKENESS.exact &&
      (lineOf(record) === '' || (typeof event !== 'string' && event.kind === 'command')),
  );
}
