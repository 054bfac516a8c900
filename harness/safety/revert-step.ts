// Brings places back to what was read there before a change.
import * as z from 'zod';
import { childAt, parseJson, type Tree } from '../clients/gnmi/values.js';
import type { Dut } from '../dut/dut.js';
import { bearsTestName } from '../dut/test-names.js';
import { stepSchema } from '../platforms/schema.js';
import { Superseded } from '../support/errors.js';
import { isPathStep, performStep } from './config-steps.js';
import { placeName, placeSchema, readPlace, textOfReading } from './places.js';
import type { Undo } from './undo.js';

const spotSchema = z.object({
  place: placeSchema,
  /** What was read there. Null if there was nothing. */
  before: z.string().nullable(),
  /** The JSON that the change sends there. */
  written: z.string().optional(),
  /** How the device has shown that. Any other value is somebody else's, unless it bears a test name. */
  made: z.array(z.string()).optional(),
});

/** A part with both takes its step only while the spot holds something of ours. */
const partSchema = z.object({ step: stepSchema.optional(), spot: spotSchema.optional() });

export const revertStepSchema = z.object({ do: z.literal('revert'), parts: z.array(partSchema) });

export type Spot = z.output<typeof spotSchema>;
export type Part = z.output<typeof partSchema>;
export type RevertStep = z.output<typeof revertStepSchema>;

export function spotsOf({ parts }: RevertStep): Spot[] {
  return parts.flatMap(({ spot }) => spot ?? []);
}

/** Under a name that the suite made up, nothing can be the operator's. */
export function isOwnPlace({ place }: Spot): boolean {
  return bearsTestName(placeName(place));
}

/** Only the leaves that the change wrote, since the device may add counters and defaults. */
export function writtenPart({ written }: Spot, reading: Tree | undefined): string | null {
  const pick = (tree: Tree | undefined, shape: Tree | undefined): Tree | undefined =>
    typeof shape !== 'object' || Array.isArray(shape) || typeof tree !== 'object'
      ? tree
      : Object.fromEntries(Object.entries(shape).map(([name, child]) => [name, pick(childAt(tree, name), child)]));
  return textOfReading(pick(reading, written === undefined ? undefined : parseJson(written)));
}

export async function standingOf(dut: Dut, spot: Spot): Promise<'as before' | 'ours' | 'theirs'> {
  const reading = await readPlace(dut, spot.place);
  const text = textOfReading(reading);
  if (text === spot.before) return 'as before';
  const isOurs =
    text === null ||
    isOwnPlace(spot) ||
    bearsTestName(text) ||
    (spot.made?.includes(writtenPart(spot, reading) ?? '') ?? true);
  return isOurs ? 'ours' : 'theirs';
}

export function reverting(dut: Dut, revert: RevertStep): Undo {
  const { parts } = revert;
  return {
    trust: parts.some(({ step }) => step && !isPathStep(step)) ? 'after success' : 'after acting',
    async act() {
      const failures: unknown[] = [];
      const take = async ({ step, spot }: Part): Promise<void> => {
        if (step && (!spot || isOwnPlace(spot) || (await standingOf(dut, spot)) === 'ours'))
          await performStep(dut, step);
      };
      for (const part of parts) await take(part).catch((error: unknown) => failures.push(error));
      if (failures.length > 0) throw failures[0];
    },
    async look() {
      const theirs: string[] = [];
      for (const spot of spotsOf(revert)) {
        const standing = await standingOf(dut, spot);
        const name = placeName(spot.place);
        if (standing === 'ours') return spot.before === null ? `${name} is still there` : `${name} is not as before`;
        if (standing === 'theirs') theirs.push(name);
      }
      if (theirs.length > 0) throw new Superseded(`somebody else has changed ${theirs.join(' and ')} since`);
      return undefined;
    },
  };
}
