import { create } from '@bufbuild/protobuf';
import { AcctzStream, RecordResponseSchema } from '../../proto/gen/gnsi/acctz_pb.js';
import { toNanos } from '../acctz/history.js';
import type { Router } from '../assembly/router.js';
import { editLeaves } from '../seams/telemetry.js';
import { wrap, type Modification } from '../seams/wrap.js';
import { fault } from './fault.js';

function gapFlag(isSet: (router: Router, since: bigint, truly: boolean) => boolean): Modification {
  return (router) => wrap(router.history, 'hasGapAfter', (hasGap, since) => isSet(router, since, hasGap(since)));
}

export const ACCTZ_HISTORY_FAULTS = [
  fault('acctz.service.stream', 'Only the deprecated Acctz is served', ({ dispatcher }) =>
    dispatcher.services.delete(AcctzStream),
  ),
  fault('acctz.subscribe.zero-replays-all', 'Time zero gets new records but no replay', ({ history, clock }) =>
    wrap(history, 'read', (read, since, signal) => read(since === 0n ? clock.now() : since, signal)),
  ),
  fault('acctz.subscribe.live', 'A subscription gets its replay and nothing more', ({ history, clock }) =>
    wrap(history, 'read', async function* (read, since, signal) {
      const subscribed = clock.now();
      for await (const record of read(since, signal)) if (toNanos(record.timestamp) < subscribed) yield record;
    }),
  ),
  fault('acctz.subscribe.live:placeholder', 'A subscription opens with an empty message', ({ history }) =>
    wrap(history, 'read', async function* (read, since, signal) {
      yield create(RecordResponseSchema);
      yield* read(since, signal);
    }),
  ),
  fault('acctz.history.kept', 'Nothing is replayed', ({ history, clock }) =>
    wrap(history, 'read', (read, _since, signal) => read(clock.now(), signal)),
  ),
  fault('acctz.history.shared', 'Reading a record consumes it', ({ history }) => {
    let consumed = 0n;
    wrap(history, 'read', async function* (read, since, signal) {
      for await (const record of read(since > consumed ? since : consumed, signal)) {
        consumed = toNanos(record.timestamp);
        yield record;
      }
    });
  }),
  fault(
    'acctz.history.zero-not-truncated',
    'Time zero counts as a time before the boot',
    gapFlag((_router, since, truly) => truly || since === 0n),
  ),
  fault(
    'acctz.history.truncated-before-boot',
    'A time before the boot gets no gap flag',
    gapFlag(({ chassis }, since, truly) => truly && since >= chassis.bootTime),
  ),
  fault(
    'acctz.history.truncated-after-overflow',
    'Discarded records get no gap flag',
    gapFlag(({ chassis }, since, truly) => truly && since < chassis.bootTime),
  ),
  fault(
    'acctz.history.complete-not-truncated',
    'Every non-zero time gets the gap flag',
    gapFlag((_router, since) => since !== 0n),
  ),
  fault(
    'acctz.telemetry.counters',
    'Records sent are not counted',
    editLeaves(/\/record-responses$/, () => 0n),
  ),
];
