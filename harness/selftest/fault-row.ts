import type { FaultInfo } from '../embedded/router-process.js';

/** A fault is named after the requirement that it breaks. */
export function requirementOf(fault: FaultInfo): string {
  return fault.name.replace(/:.*/, '');
}
