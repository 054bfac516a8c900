import { setTimeout as delay } from 'node:timers/promises';
import { isDeepStrictEqual } from 'node:util';
import type { MessageInitShape } from '@bufbuild/protobuf';
import {
  SubscriptionList_Mode as ListMode,
  SubscriptionMode,
  type NotificationSchema,
  type Path as WirePath,
  type SubscribeRequest,
  type SubscribeResponseSchema,
  type Subscription,
  type SubscriptionList,
} from '../../proto/gen/gnmi/gnmi_pb.js';
import { invalid } from '../basics/status-error.js';
import type { Leaf } from '../datastore/leaves.js';
import { pathText, type Path } from '../datastore/path.js';

export type SubscribeResponseInit = MessageInitShape<typeof SubscribeResponseSchema>;

export interface Source {
  /** Throws once the subscription has to end. */
  requireCurrent(): void;
  resolve(path: WirePath | undefined): Path;
  read(pattern: Path): Leaf[];
  notify(leaves: readonly Leaf[], deleted: readonly Path[]): MessageInitShape<typeof NotificationSchema>;
}

/** State is computed when it is read, so changes are found by looking this often. Also the shortest sample interval. */
const SCAN_MS = 100;
const SYNC: SubscribeResponseInit = { response: { case: 'syncResponse', value: true } };

export async function* subscribe(
  requests: AsyncIterable<SubscribeRequest>,
  signal: AbortSignal,
  sourceFor: (list: SubscriptionList) => Source,
): AsyncGenerator<SubscribeResponseInit> {
  let source: Source | undefined;
  let watches: Watch[] | undefined;
  for await (const { request } of requests) {
    if (watches) {
      source?.requireCurrent();
      if (request.case !== 'poll') throw invalid('only a poll can follow the subscription list');
      yield* [...watches.flatMap((watch) => watch.report(true)), SYNC];
      continue;
    }
    if (request.case !== 'subscribe') throw invalid('the first request must hold a subscription list');
    const list = request.value;
    if (list.subscription.length === 0) throw invalid('the subscription list is empty');
    const current = (source = sourceFor(list));
    watches = list.subscription.map((subscription) => new Watch(current, subscription));
    const initial = watches.flatMap((watch) => watch.report(true));
    yield* [...(list.updatesOnly ? [] : initial), SYNC];

    if (list.mode === ListMode.ONCE) return;
    while (list.mode === ListMode.STREAM) {
      await delay(SCAN_MS, undefined, { signal });
      source.requireCurrent();
      yield* watches.flatMap((watch) => watch.due());
    }
  }
}

class Watch {
  private readonly pattern: Path;
  private readonly sampleMs: number;
  private readonly heartbeatMs: number;
  private readonly sendsChangesOnly: boolean;
  private sent = new Map<string, Leaf>();
  private sampledAt = 0;
  private sentInFullAt = 0;

  constructor(
    private readonly source: Source,
    { path, mode, sampleInterval, heartbeatInterval, suppressRedundant }: Subscription,
  ) {
    const samples = mode === SubscriptionMode.SAMPLE;
    this.pattern = source.resolve(path);
    this.sampleMs = samples ? Number(sampleInterval) / 1e6 : 0;
    this.heartbeatMs = Number(heartbeatInterval) / 1e6 || Infinity;
    this.sendsChangesOnly = !samples || suppressRedundant;
    if (this.sampleMs > 0 && this.sampleMs < SCAN_MS) throw invalid(`the shortest sample interval is ${SCAN_MS} ms`);
  }

  due(): SubscribeResponseInit[] {
    const now = performance.now();
    if (now - this.sentInFullAt >= this.heartbeatMs) return this.report(true);
    return now - this.sampledAt >= this.sampleMs ? this.report(!this.sendsChangesOnly) : [];
  }

  report(inFull: boolean): SubscribeResponseInit[] {
    const current = new Map(this.source.read(this.pattern).map((leaf) => [pathText(leaf.path), leaf]));
    const changed = [...current].filter(
      ([id, { value }]) => inFull || !isDeepStrictEqual(this.sent.get(id)?.value, value),
    );
    const deleted = [...this.sent].filter(([id]) => !current.has(id)).map(([, { path }]) => path);
    this.sent = current;
    this.sampledAt = performance.now();
    if (inFull) this.sentInFullAt = this.sampledAt;
    if (changed.length + deleted.length === 0) return [];
    const leaves = changed.map(([, leaf]) => leaf);
    return [{ response: { case: 'update', value: this.source.notify(leaves, deleted) } }];
  }
}
