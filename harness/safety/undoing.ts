// Works a journal off.
import { lateWritesOf } from '../clients/common/late-writes.js';
import type { Dut } from '../dut/dut.js';
import { GivenAway, Irreparable, messageOf, Superseded } from '../support/errors.js';
import { pause } from '../support/notices.js';
import type { Entry, Journal } from './journal.js';
import { undoStep } from './steps.js';

export interface LeftBehind {
  description: string;
  /** Why the undo failed. Absent for a change that has no way back, to which the user consented. */
  error?: string;
}

export interface Outcome {
  description: string;
  /** 'left alone' if somebody else has changed the same thing since, and 'lasting' if there is no way back. */
  fate: 'undone' | 'left alone' | 'lasting' | 'failed';
  why?: string;
}

export function leftBehindOf(outcomes: readonly Outcome[]): LeftBehind[] {
  return outcomes.flatMap(({ description, fate, why = '' }) =>
    fate === 'failed' ? { description, error: why } : fate === 'lasting' ? { description } : [],
  );
}

/** What can keep other undos from reaching the device goes first: the management server's certificates, then policies. */
export function urgencyOf({ undo = [] }: Entry): number {
  return undo.some((step) => step.do === 'management-tls') ? 2 : Number(undo.some((step) => step.do === 'policy'));
}

/** By urgency, and otherwise newest first. A failure leaves its entry in the journal, and does not stop the others. */
export async function undoEntries(dut: Dut, journal: Journal, entries: readonly Entry[]): Promise<Outcome[]> {
  const ordered = entries.toReversed().sort((a, b) => urgencyOf(b) - urgencyOf(a));
  const doubt = lateWritesOf(dut).pending;
  if (doubt && ordered.some(({ undo }) => undo)) {
    // A write that went unanswered may yet land. Nobody is kept waiting for it, but only a later undo counts.
    for (const entry of ordered) await errorsOf(dut, entry);
    await pause({ what: 'a write that went unanswered, and may yet land', ms: doubt.remainingMs, signal: dut.signal });
  }

  const outcomes: Outcome[] = [];
  for (const entry of ordered) {
    const errors = await errorsOf(dut, entry);
    try {
      if (errors.every((error) => error instanceof Irreparable || error instanceof Superseded)) journal.remove(entry);
    } catch (error) {
      errors.push(error);
    }
    const failures = errors.filter((error) => !(error instanceof Superseded || error instanceof GivenAway));
    const lasts = !entry.undo || errors.some((error) => error instanceof GivenAway);
    const why = dut.secrets.mask((failures.length > 0 ? failures : errors).map(messageOf).join('; '));
    const fate = failures.length > 0 ? 'failed' : lasts ? 'lasting' : errors.length > 0 ? 'left alone' : 'undone';
    outcomes.push({ description: entry.description, fate, ...(why && { why }) });
  }
  return outcomes;
}

async function errorsOf(dut: Dut, { undo = [] }: Entry): Promise<unknown[]> {
  const errors: unknown[] = [];
  for (const step of undo) await undoStep(dut, step).catch((error: unknown) => errors.push(error));
  return errors;
}
