import type { Dut } from '../../../harness/kit/device.js';

/** Like `dut.eventually`, but what has been waited for in vain, and never seen in this run, gets only one more look. */
export async function patiently<T>(
  dut: Dut,
  what: string,
  attempt: () => Promise<T>,
  isAccepted: (result: T) => boolean,
): Promise<T> {
  const wasSeen = dut.memory.keep(patiently, () => new Map<string, boolean>());
  const result = await (wasSeen.get(what) === false ? attempt() : dut.eventually(attempt, isAccepted));
  wasSeen.set(what, isAccepted(result) || wasSeen.get(what) === true);
  return result;
}
