// Faults that show only with several collectors, at the edge of the requested time, or after a loss.
import type { Message } from '@bufbuild/protobuf';
import { Acctz, type RecordResponse } from '../../proto/gen/gnsi/acctz_pb.js';
import { toNanos, toTimestamp } from '../acctz/history.js';
import { rpcOf } from '../seams/records.js';
import { wrap } from '../seams/wrap.js';
import { fault } from './fault.js';

const NANOS_PER_MICROSECOND = 1000n;

export const ACCTZ_COLLECTOR_FAULTS = [
  fault('acctz.subscribe.live:after-leaving', 'When a collector leaves, the others get no more RPCs', ({ history }) => {
    let departures = 0;
    wrap(history, 'read', async function* (read, since, signal) {
      const before = departures;
      if (since > 0n) signal.addEventListener('abort', () => (departures += 1));
      for await (const record of read(since, signal)) if (departures === before || !rpcOf(record)) yield record;
    });
  }),
  fault('acctz.subscribe.once', 'The deprecated service sends each record twice', ({ acctz }) =>
    wrap(acctz, 'recordSubscribe', async function* (subscribe, request, call) {
      for await (const record of subscribe(request, call))
        yield* call.method.parent === Acctz ? [record, record] : [record];
    }),
  ),
  fault('acctz.subscribe.half-close', 'The deprecated service ends the stream at a half-close', ({ dispatcher }) =>
    wrap(dispatcher, 'respond', async function* (respond, call, received) {
      if (call.method.parent !== Acctz) {
        yield* respond(call, received);
        return;
      }
      const closed = new AbortController();
      async function* watched(): AsyncGenerator<Message> {
        yield* received;
        closed.abort();
      }
      try {
        yield* respond({ ...call, signal: AbortSignal.any([call.signal, closed.signal]) }, watched());
      } catch (error) {
        if (!closed.signal.aborted) throw error;
      }
    }),
  ),
  fault('acctz.subscribe.in-order', 'The record of a gNMI Get comes after the next record', ({ history }) =>
    wrap(history, 'read', async function* (read, since, signal) {
      let held: RecordResponse[] = [];
      for await (const record of read(since, signal)) {
        const isHeld = held.length === 0 && rpcOf(record)?.rpcName === '/gnmi.gNMI/Get';
        if (!isHeld) yield* [record, ...held];
        held = isHeld ? [record] : [];
      }
    }),
  ),
  fault(
    'acctz.subscribe.resume-complete:imprecise',
    'The requested time is taken to be almost a microsecond later',
    ({ history }) =>
      wrap(history, 'isWanted', (isWanted, stamp, since) => isWanted(stamp, since + NANOS_PER_MICROSECOND - 1n)),
  ),
  fault('acctz.subscribe.future', 'The requested time holds only for the replay', ({ history, clock }) =>
    wrap(history, 'read', (read, since, signal) => read(since > clock.now() ? clock.now() : since, signal)),
  ),
  fault(
    'acctz.history.zero-not-truncated:legacy',
    'The deprecated service takes time zero for a time before the boot',
    ({ acctz }) =>
      wrap(acctz, 'recordSubscribe', (subscribe, request, call) => {
        const isZero = call.method.parent === Acctz && toNanos(request.timestamp) === 0n;
        return subscribe(isZero ? { ...request, timestamp: toTimestamp(1n) } : request, call);
      }),
  ),
  fault(
    'acctz.history.truncated-after-loss',
    'Only the first record of a subscription can have the gap flag',
    ({ history }) =>
      wrap(history, 'read', async function* (read, since, signal) {
        let count = 0;
        for await (const record of read(since, signal))
          yield count++ === 0 ? record : { ...record, historyIstruncated: false };
      }),
  ),
];
