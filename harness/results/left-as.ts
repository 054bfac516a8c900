// How all formats speak of the state in which a device was left. Only here is "left as found" ever worded.
import type { Cause, DeviceDifference } from '../fingerprint/result.js';
import { groupBy } from '../support/collections.js';
import { counted } from '../support/text.js';
import type { DutRun } from './model.js';

export const CAUSE_WORDS: Record<Cause, string> = {
  leftover: 'left behind by this run, though no undo failed',
  listed: 'listed as left behind',
  unexplained: "may be somebody else's work during the run",
  consented: 'given away by a consent',
};

export function isLeftAsFound({ fingerprint, journeys }: DutRun): boolean {
  return (
    fingerprint?.outcome === 'left-as-found' &&
    fingerprint.differences.length === 0 &&
    journeys.every(({ leftBehind }) => leftBehind.length === 0)
  );
}

/** Undefined for a device that was never reached, and in a report of an earlier release. */
export function leftAsText(dut: DutRun): string | undefined {
  if (!dut.fingerprint) return undefined;
  const { differences, notCompared } = dut.fingerprint;
  if (isLeftAsFound(dut)) return notCompared.length > 0 ? 'left as found, in all that was compared' : 'left as found';
  if (differences.length > 0) return `changed: ${counted(differences.length, 'difference')} from before the run`;
  return dut.journeys.some(({ leftBehind }) => leftBehind.length > 0)
    ? 'no difference was seen, but something is listed as left behind'
    : 'not known to be unchanged, since not all could be read';
}

export function shiftText({ before = 'absent', after = 'absent' }: DeviceDifference): string {
  return `was ${before}, now ${after}`;
}

/** A line for each reason. */
export function notComparedOf({ fingerprint }: DutRun): string[] {
  return [...groupBy(fingerprint?.notCompared ?? [], ({ reason }) => reason)].map(
    ([reason, parts]) => `${parts.map(({ what }) => what).join(', ')}: ${reason}`,
  );
}

/** The columns are `DIFFERENCE_COLUMNS`. */
export function differenceRows(duts: readonly DutRun[]): string[][] {
  return duts.flatMap(({ name, fingerprint }) =>
    (fingerprint?.differences ?? []).map(({ what, before = 'absent', after = 'absent', cause }) => [
      name,
      what,
      before,
      after,
      CAUSE_WORDS[cause],
    ]),
  );
}

export const DIFFERENCE_COLUMNS = ['DUT', 'What', 'Before', 'After', 'Cause'];

/** Whether the run has left something there that no consent gave away. */
export function isSoiled({ fingerprint, journeys }: Pick<DutRun, 'fingerprint' | 'journeys'>): boolean {
  return (
    journeys.some(({ leftBehind }) => leftBehind.some(({ error }) => error !== undefined)) ||
    (fingerprint?.differences.some(({ cause }) => cause === 'leftover') ?? false)
  );
}
