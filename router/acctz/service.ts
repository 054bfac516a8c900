import type { Acctz, AcctzStream, RecordRequest, RecordResponse } from '../../proto/gen/gnsi/acctz_pb.js';
import type { Call, Handlers } from '../rpc/call.js';
import type { AcctzCounters } from './counters.js';
import { toNanos, type History } from './history.js';

export class AcctzService implements Handlers<typeof AcctzStream> {
  constructor(
    private readonly history: History,
    private readonly counters: AcctzCounters,
  ) {}

  async *recordSubscribe(request: RecordRequest, call: Call): AsyncIterable<RecordResponse> {
    call.sendHeaders();
    const { server } = call.connection;
    this.counters.count(server, 'record-requests');
    let isFirst = true;
    for await (const record of this.history.read(toNanos(request.timestamp), call.signal)) {
      if (isFirst && record.historyIstruncated) this.counters.count(server, 'history-istruncated');
      this.counters.count(server, 'record-responses');
      isFirst = false;
      yield record;
    }
  }
}

/** The deprecated two-way service. Requests after the first have no defined meaning, and are ignored. */
export function legacyAcctzService(current: AcctzService): Handlers<typeof Acctz> {
  return {
    async *recordSubscribe(requests, call) {
      const iterator = requests[Symbol.asyncIterator]();
      const first = await iterator.next();
      if (first.done) return;
      void discardRest(iterator);
      yield* current.recordSubscribe(first.value, call);
    },
  };
}

async function discardRest(iterator: AsyncIterator<unknown>): Promise<void> {
  try {
    while (!(await iterator.next()).done);
  } catch {
    // The call is over, and its signal has told the reader of the history.
  }
}
