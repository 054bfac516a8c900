// Names for runs, from which another process can tell whether the run is still going.
import { createHash } from 'node:crypto';
import { readFileSync, readlinkSync } from 'node:fs';
import { hostname, networkInterfaces } from 'node:os';
import { TEST_NAMES } from '../dut/test-names.js';
import { isHeld } from './lock.js';

const MACHINE_DIGITS = 6;

/** Only a run of this machine can be known to be going, or to be over. */
export type RunState = 'going' | 'over' | 'unknown';

export function newRunName(): string {
  return TEST_NAMES.runMark.next(machineId());
}

export async function stateOfRun(name: string): Promise<RunState> {
  if (!name.startsWith(TEST_NAMES.runMark.prefix + machineId())) return 'unknown';
  return (await isHeld(name)) ? 'going' : 'over';
}

/** The same for processes that see each other's local sockets. Containers on one host do not. */
function machineId(): string {
  let traits: unknown[];
  try {
    traits = [readFileSync('/proc/sys/kernel/random/boot_id', 'utf8'), readlinkSync('/proc/self/ns/net')];
  } catch {
    traits = Object.values(networkInterfaces()).map((addresses) => addresses?.[0]?.mac);
  }
  return createHash('sha256')
    .update(JSON.stringify([hostname(), ...traits]))
    .digest('hex')
    .slice(0, MACHINE_DIGITS);
}
