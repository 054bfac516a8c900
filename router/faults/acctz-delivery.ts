import { create } from '@bufbuild/protobuf';
import { Acctz, AcctzStream, RecordResponseSchema } from '../../proto/gen/gnsi/acctz_pb.js';
import { toTimestamp } from '../acctz/history.js';
import { commandOf, dropRecords, editStamps } from '../seams/records.js';
import { wrap } from '../seams/wrap.js';
import { NANOS_PER_SECOND } from '../system/clock.js';
import { fault } from './fault.js';

const HOUR = 3600n * NANOS_PER_SECOND;

export const ACCTZ_DELIVERY_FAULTS = [
  fault('acctz.service.available', 'Neither RecordSubscribe RPC is served', ({ dispatcher }) => {
    dispatcher.services.delete(Acctz);
    dispatcher.services.delete(AcctzStream);
  }),

  fault(
    'acctz.subscribe.delivers',
    'A collector is accepted, and nothing is recorded',
    dropRecords(() => true),
  ),
  fault('acctz.subscribe.delivers:ends', 'A subscription ends with OK after one empty message', ({ history }) =>
    wrap(history, 'read', async function* () {
      yield await Promise.resolve(create(RecordResponseSchema));
    }),
  ),

  fault('acctz.subscribe.after-timestamp', 'The requested time is an inclusive bound', ({ history }) =>
    wrap(history, 'isWanted', (_isWanted, stamp, since) => stamp >= since),
  ),
  fault('acctz.subscribe.after-timestamp:ignored', 'The requested time is ignored', ({ history }) =>
    wrap(history, 'isWanted', () => true),
  ),
  fault('acctz.subscribe.resume-complete', 'A non-zero time gets new records but no replay', ({ history, clock }) =>
    wrap(history, 'read', (read, since, signal) => read(since === 0n ? since : clock.now(), signal)),
  ),

  fault(
    'acctz.record.timestamp',
    'Stamps are an hour ahead of the clock',
    editStamps((nanos) => nanos + HOUR),
  ),
  fault(
    'acctz.record.timestamp:behind',
    'Stamps are an hour behind the clock',
    editStamps((nanos) => nanos - HOUR),
  ),
  fault(
    'acctz.record.timely',
    'Records are stamped 20 s after the action',
    editStamps((nanos) => nanos + 20n * NANOS_PER_SECOND),
  ),
  fault(
    'acctz.record.timestamp:commands',
    'The stamps of commands alone are an hour ahead',
    editStamps((nanos, record) => (commandOf(record) ? nanos + HOUR : nanos)),
  ),
  fault('acctz.record.timestamp:replay', 'Records are stamped when they are sent', ({ history, clock }) =>
    wrap(history, 'read', async function* (read, since, signal) {
      for await (const record of read(since, signal)) yield { ...record, timestamp: toTimestamp(clock.now()) };
    }),
  ),
];
