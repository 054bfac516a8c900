// Reading telemetry on a device that may serve none of it, or offer no way to read.
import type { Reading } from '../../harness/clients/gnmi/client.js';
import type { Dut } from '../../harness/dut/dut.js';
import { orSkip } from '../../harness/journey/acceptance.js';
import { Skip } from '../../harness/support/errors.js';

export const NOT_REPORTED = 'the device does not report this leaf';

export interface Sighting extends Reading<string> {
  /** The path with its keys. */
  asked: string;
  /** Why the leaf could not be read. It then has no value, though it need not be absent. */
  unread?: Skip;
}

export async function sight(dut: Dut, path: string): Promise<Sighting> {
  const reading = await orSkip(dut.gnmi.leaf(path));
  if (reading instanceof Skip) return { path, asked: path, value: undefined, unread: reading };
  if (reading.value !== undefined) servedLeaves(dut).set(kindOf(path), true);
  return { ...reading, asked: path };
}

export function isAbsent({ value, unread }: Sighting): boolean {
  return value === undefined && !unread;
}

/** For the last sighting of a whole wait. */
export function noteIfAbsent(dut: Dut, sighting: Sighting): void {
  const [served, kind] = [servedLeaves(dut), kindOf(sighting.asked)];
  if (isAbsent(sighting) && !served.has(kind)) served.set(kind, false);
}

/** True of a leaf that has been waited for in vain, and that the device has not shown once in this run. */
export function isNeverServed(dut: Dut, path: string): boolean {
  return servedLeaves(dut).get(kindOf(path)) === false;
}

function servedLeaves({ memory }: Dut): Map<string, boolean> {
  return memory.keep(servedLeaves, () => new Map<string, boolean>());
}

/** Without the names that the suite makes up, which differ from one journey to the next. */
function kindOf(path: string): string {
  return path.replace(/=gnsi[\w-]*[\da-f]{6}\]/g, ']');
}
