import type { Fault } from '../../faults/fault.js';
import type { Modification } from '../../seams/wrap.js';

/** What another fault does. */
export function borrowed(faults: readonly Fault[], name: string): Modification {
  const found = faults.find((candidate) => candidate.name === name);
  if (!found) throw new Error(`there is no fault named ${name}`);
  return found.apply;
}
