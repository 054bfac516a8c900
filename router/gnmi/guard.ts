import type { Leaf } from '../datastore/leaves.js';
import type { Path } from '../datastore/path.js';
import type { Call } from '../rpc/call.js';

/** What gNMI asks before it reads or writes. The `require` methods throw to refuse. */
export interface Guard {
  requireReadable(call: Call, pattern: Path): void;
  readable(call: Call, leaves: readonly Leaf[]): Leaf[];
  requireWritable(call: Call, asked: Path, written: readonly Path[]): void;
  /** Aborts when earlier answers no longer hold. */
  untilNextPolicy(call: Call): AbortSignal;
}
