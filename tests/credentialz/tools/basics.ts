// The effects that other rows rest on. One that is found broken is remembered, so that no journey waits for it again.
import type { Dut } from '../../../harness/kit/device.js';
import { CannotJudge, Skip } from '../../../harness/kit/journey.js';

export type GrantKind = 'password' | 'key list' | 'principal list';

export type Basic =
  | GrantKind
  | `${GrantKind} replacement`
  | 'several keys'
  | 'several kinds'
  | 'imported key'
  | 'generated key'
  | 'host certificate'
  | 'HIBA grant'
  | 'HIBA off'
  | 'finalize without an ending';

/** A finalize that had neither an effect nor an answer. No source limits its time, so this is no failure. */
export class FinalizePending extends CannotJudge {}

type Failure = Skip | FinalizePending;

function known({ memory }: Dut): Map<Basic, Failure | 'works'> {
  return memory.keep(known, () => new Map<Basic, Failure | 'works'>());
}

export function note(dut: Dut, basic: Basic, outcome: Failure | 'works'): void {
  known(dut).set(basic, outcome);
}

export function hasWorked(dut: Dut, basic: Basic): boolean {
  return known(dut).get(basic) === 'works';
}

export function failureOf(dut: Dut, basic: Basic): Failure | undefined {
  const outcome = known(dut).get(basic);
  return outcome === 'works' ? undefined : outcome;
}

export function requireUnbroken(dut: Dut, basic: Basic): void {
  const failure = failureOf(dut, basic);
  if (failure) throw failure;
}

/** Runs what shows the effect, unless it is known to be broken, and remembers how that went. */
export async function showing<T>(dut: Dut, basic: Basic, show: () => Promise<T>): Promise<T> {
  requireUnbroken(dut, basic);
  try {
    const result = await show();
    note(dut, basic, 'works');
    return result;
  } catch (error) {
    if (error instanceof Skip || error instanceof FinalizePending) note(dut, basic, error);
    throw error;
  }
}
