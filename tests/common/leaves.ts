// Reading telemetry on a device that may serve none of it, or offer no way to read.
import { status } from '@grpc/grpc-js';
import type { Dut } from '../../harness/kit/device.js';
import { Unreadable, type Reading } from '../../harness/kit/gnmi.js';
import { RpcError } from '../../harness/kit/grpc.js';
import { orSkip, Skip, Unmet, type Requirement } from '../../harness/kit/journey.js';

export const NOT_REPORTED = 'the device does not report this leaf';

export interface Sighting extends Reading<string> {
  /** The path with its keys. */
  asked: string;
  /** Why the leaf could not be read. It then has no value, though it need not be absent. */
  unread?: Skip;
  /** The cause of `unread` is the device's own failure. */
  hasFailed?: boolean;
}

export async function sight(dut: Dut, path: string): Promise<Sighting> {
  const reading = await orSkip(dut.gnmi.leaf(path));
  if (reading instanceof Skip)
    return { path, asked: path, value: undefined, unread: reading, hasFailed: await isOwnFailure(dut, reading) };
  if (reading.value !== undefined) servedLeaves(dut).set(kindOf(path), true);
  return { ...reading, asked: path };
}

export const FAILS_TO_READ = 'the read ends with INTERNAL';

/** A gNMI that shows other data has failed on this, which no setting of the testbed would cure. */
async function isOwnFailure({ gnmi }: Dut, error: unknown): Promise<boolean> {
  if (!(error instanceof Unreadable) || error.isShutOut) return false;
  if (!(error.cause instanceof RpcError) || error.cause.code !== status.INTERNAL) return false;
  return (await gnmi.isReadable('state')) || gnmi.isReadable('config');
}

/** For a read that leads to leaves which `row` has the device serve. */
export function servedFor<T>(dut: Dut, row: Requirement, subject: string, reading: Promise<T>): Promise<T> {
  return reading.catch(async (error: unknown) => {
    throw (await isOwnFailure(dut, error))
      ? new Unmet(row, { subject, expected: 'served', actual: FAILS_TO_READ })
      : error;
  });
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
