export const NANOS_PER_SECOND = 1_000_000_000n;
const NANOS_PER_MILLISECOND = 1_000_000n;

export class Clock {
  private latest = 0n;

  /** Nanoseconds since the epoch. No two readings are equal, so a collector can resume from any stamp. */
  now(): bigint {
    const wall = BigInt(Date.now()) * NANOS_PER_MILLISECOND;
    this.latest = wall > this.latest ? wall : this.latest + 1n;
    return this.latest;
  }

  seconds(): bigint {
    return this.now() / NANOS_PER_SECOND;
  }

  /** RFC 3339 text. */
  dateTime(): string {
    return new Date(Number(this.now() / NANOS_PER_MILLISECOND)).toISOString();
  }
}
