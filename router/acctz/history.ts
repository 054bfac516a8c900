import { EventEmitter, once } from 'node:events';
import { create, fromBinary, toBinary } from '@bufbuild/protobuf';
import { TimestampSchema, type Timestamp } from '@bufbuild/protobuf/wkt';
import { RecordResponseSchema, type RecordResponse } from '../../proto/gen/gnsi/acctz_pb.js';
import type { Chassis } from '../system/chassis.js';
import { NANOS_PER_SECOND } from '../system/clock.js';

export const DEFAULT_HISTORY_DEPTH = 1000;

export function toNanos(timestamp: Timestamp | undefined): bigint {
  return timestamp ? timestamp.seconds * NANOS_PER_SECOND + BigInt(timestamp.nanos) : 0n;
}

export function toTimestamp(nanos: bigint): Timestamp {
  return create(TimestampSchema, { seconds: nanos / NANOS_PER_SECOND, nanos: Number(nanos % NANOS_PER_SECOND) });
}

/**
 * The newest `depth` records. Each reader keeps its own place, so a slow one costs no memory:
 * it is overtaken, and told so by the gap flag.
 */
export class History {
  private readonly entries = new Map<number, { stamp: bigint; bytes: () => Uint8Array }>();
  private readonly events = new EventEmitter<{ appended: [] }>().setMaxListeners(0);
  private oldest = 0;
  private next = 0;
  private newestDiscarded = 0n;

  constructor(
    private readonly chassis: Chassis,
    public depth: number,
  ) {
    chassis.on('up', () => this.discardAllBut(0));
  }

  append(record: RecordResponse): void {
    this.appendCopies(record, [toNanos(record.timestamp)]);
  }

  /** One record under many stamps, which share its memory. */
  appendCopies(record: RecordResponse, stamps: Iterable<bigint>): void {
    let encoded: Uint8Array | undefined;
    // Most records are discarded unread.
    const bytes = (): Uint8Array => (encoded ??= toBinary(RecordResponseSchema, { ...record, timestamp: undefined }));
    for (const stamp of stamps) this.entries.set(this.next++, { stamp, bytes });
    this.discardAllBut(this.depth);
    this.events.emit('appended');
  }

  discardAllBut(count: number): void {
    while (this.entries.size > count) {
      this.newestDiscarded = this.entries.get(this.oldest)?.stamp ?? this.newestDiscarded;
      this.entries.delete(this.oldest++);
    }
  }

  isWanted(stamp: bigint, since: bigint): boolean {
    return stamp > since;
  }

  hasGapAfter(since: bigint): boolean {
    return since !== 0n && (since < this.chassis.bootTime || since < this.newestDiscarded);
  }

  /** Retained records later than `since`, then new ones, until `signal` aborts. */
  async *read(since: bigint, signal: AbortSignal): AsyncGenerator<RecordResponse> {
    let gap = this.hasGapAfter(since);
    for (let place = this.oldest; ; place++) {
      while (place === this.next) await once(this.events, 'appended', { signal });
      const entry = this.entries.get(place);
      if (!entry) {
        gap = true;
        place = this.oldest - 1;
      } else if (this.isWanted(entry.stamp, since)) {
        yield {
          ...fromBinary(RecordResponseSchema, entry.bytes()),
          timestamp: toTimestamp(entry.stamp),
          historyIstruncated: gap,
        };
        gap = false;
      }
    }
  }
}
