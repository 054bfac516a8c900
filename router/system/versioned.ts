import type { Value } from '../datastore/types.js';
import { NANOS_PER_SECOND } from './clock.js';

/** What a gNSI rotation has installed, with the labels that its sender gave it. Factory values have an empty version. */
export interface Versioned<T> {
  value: T;
  version: string;
  /** Seconds since the epoch. */
  createdOn: bigint;
}

const MAX_UINT64 = 2n ** 64n - 1n;

export function versioned<T>(value: T, { version, createdOn }: Omit<Versioned<T>, 'value'>): Versioned<T> {
  return { value, version, createdOn };
}

export function labelLeaves(name: string, installed: Versioned<unknown> | undefined): Record<string, Value> {
  if (!installed) return {};
  return { [`${name}-version`]: installed.version, [`${name}-created-on`]: leafTime(installed.createdOn) };
}

/** The protos have seconds and the YANG models nanoseconds. A time beyond a leaf's range, like "forever", is its maximum. */
export function leafTime(seconds: bigint): bigint {
  const nanos = seconds * NANOS_PER_SECOND;
  return nanos > MAX_UINT64 ? MAX_UINT64 : nanos;
}
