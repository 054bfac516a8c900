// Telemetry that lags may begin to show a change only after its cancel. That is no state to compare a later one with.
import { SECOND } from '../../../harness/kit/basics.js';
import type { Dut } from '../../../harness/kit/device.js';
import type { Labels } from '../../common/labels.js';

function withdrawn({ memory }: Dut): Set<string | undefined> {
  return memory.keep(withdrawn, () => new Set<string | undefined>());
}

export function noteWithdrawn(dut: Dut, { version, createdOn }: Labels): void {
  withdrawn(dut)
    .add(version)
    .add(`${createdOn}`)
    .add(`${createdOn * SECOND}`);
}

/** Reads a leaf once it shows no label of a cancelled change. One that stays is waited for only once. */
export async function onceWithdrawn<T>(
  dut: Dut,
  read: () => Promise<T>,
  valueOf: (reading: T) => string | undefined,
): Promise<T> {
  const reading = await dut.eventually(read, (latest) => !withdrawn(dut).has(valueOf(latest)));
  withdrawn(dut).delete(valueOf(reading));
  return reading;
}
