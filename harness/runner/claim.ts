import type { Device } from '../dut/device.js';
import type { Observer } from '../dut/observer.js';
import type { startRouter } from '../embedded/router-process.js';
import type { DutEntry } from '../testbed/schema.js';

/** How a run asks for a device. */
export interface Claim {
  entry: DutEntry;
  interrupt?: AbortSignal;
  /** Where the log of a container is kept if anything fails. */
  logPath?: string | undefined;
  /** Starts an embedded router in another way than the usual. */
  start?: typeof startRouter;
  observer?: Observer | undefined;
}

export interface Held extends Device {
  release(outcome?: 'failed'): Promise<void> | void;
}
