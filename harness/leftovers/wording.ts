import type { RunState } from '../safety/runs.js';
import type { Leftover } from './leftovers.js';

const MAX_NAMED = 5;

export function takenText(run: string, state: Exclude<RunState, 'over'>): string {
  return state === 'going'
    ? `another run on this machine is using the device (its mark is ${run}). Wait until it has ended`
    : `another run is using the device, or was lost on it (its mark is ${run}). Wait until it has ended or, if it is known to be over, use "gnsi-conformance restore TESTBED --force"`;
}

export function materialText(material: readonly Leftover[]): string {
  const names = material.slice(0, MAX_NAMED).map(({ description }) => description);
  const rest = material.length > MAX_NAMED ? ` and ${material.length - MAX_NAMED} more` : '';
  return `the device shows test material of another run: ${names.join(', ')}${rest}. If that run is over, remove it with "gnsi-conformance restore TESTBED". What cannot be removed needs "run --despite-leftovers"`;
}
