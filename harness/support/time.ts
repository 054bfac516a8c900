import type { Timestamp } from '@bufbuild/protobuf/wkt';

/** Nanoseconds since the Unix epoch. A Date or a number would round them. */
export type Instant = bigint;

export const SECOND = 1_000_000_000n;
export const DAY = 86_400n * SECOND;

export function instantOf(timestamp: Timestamp | undefined): Instant {
  return timestamp ? timestamp.seconds * SECOND + BigInt(timestamp.nanos) : 0n;
}

export function timestampOf(instant: Instant): { seconds: bigint; nanos: number } {
  return { seconds: instant / SECOND, nanos: Number(instant % SECOND) };
}

/** Reads RFC 3339, with any fraction and offset. */
export function parseInstant(text: string): Instant | undefined {
  const [, whole, fraction = '', zone] =
    /^(\d{4}-\d\d-\d\d[Tt ]\d\d:\d\d:\d\d)(?:\.(\d+))?(?:[Zz]|[Zz]?([+-]\d\d:?\d\d))$/.exec(text) ?? [];
  const milliseconds = Date.parse(`${whole?.replace(/[t ]/, 'T') ?? ''}${zone ?? 'Z'}`);
  if (Number.isNaN(milliseconds)) return undefined;
  return BigInt(milliseconds / 1000) * SECOND + BigInt(fraction.padEnd(9, '0').slice(0, 9));
}

export function formatInstant(instant: Instant): string {
  const date = new Date(Number(instant / SECOND) * 1000);
  if (instant < 0n || Number.isNaN(date.getTime())) return `${instant} ns`;
  return date.toISOString().replace(/\.000Z$/, `.${(instant % SECOND).toString().padStart(9, '0')}Z`);
}

export function inSeconds(ms: number): string {
  return `${Number((ms / 1000).toFixed(1))} s`;
}
