// A policy that shuts the suite out of gNMI may be enforced for a while after its undo, and other undos need gNMI.
import type { Dut } from '../../../harness/kit/device.js';
import { Skip } from '../../../harness/kit/journey.js';
import type { PathzFrame } from './frame.js';
import { isServed, type GnmiCall } from './gnmi-calls.js';
import { attempted } from './own-reads.js';

/** Those that the suite is served under the policy that the journey found, and so will be afterwards. */
export async function servedReads(frame: PathzFrame, reads: readonly GnmiCall[]): Promise<GnmiCall[]> {
  if (frame.saved === 'unread' || frame.hasFinalized) return [];
  const served = await Promise.all(reads.map((call) => isServedTo(frame.dut, call)));
  return reads.filter((_call, index) => served[index]);
}

export function outwaitExclusion(frame: PathzFrame, read: GnmiCall | undefined): void {
  if (!read) return;
  frame.context.changes.outwait('a test pathz policy', async (cleaner) => {
    if (!frame.hasLeftTesterOut) return true;
    cleaner.reconnect();
    return isServedTo(cleaner, read);
  });
}

async function isServedTo({ gnmi }: Dut, read: GnmiCall): Promise<boolean> {
  const answer = await attempted(read.send(gnmi));
  return !(answer instanceof Skip) && isServed(answer);
}
