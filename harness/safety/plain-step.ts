// A bare step in a journal: one that saves the configuration, or any undo that release 0.1.0 wrote.
import { Unreadable } from '../clients/gnmi/reading.js';
import { parseJson } from '../clients/gnmi/values.js';
import type { Dut } from '../dut/dut.js';
import type { ConfigStep } from '../platforms/schema.js';
import { isPathStep, performStep } from './config-steps.js';
import { readPlace, textOfReading } from './places.js';
import { reverting, type Spot } from './revert-step.js';
import type { Undo } from './undo.js';

/** What that release wrote into interface descriptions. */
const OLD_TEST_TEXT = /^"(gnsi-conformance( .*)?|gnsi-(first|last)-marker|x{200})"$/;

export async function plainUndo(dut: Dut, step: ConfigStep): Promise<Undo> {
  const unseen: Undo = { act: () => performStep(dut, step) };
  const isDescription = isPathStep(step) && step.path.endsWith('/config/description');
  if (!isPathStep(step) || !(isDescription || step.do === 'gnmi-delete')) return unseen;
  const spot: Spot = {
    place: { read: 'gnmi', path: step.path, origin: step.origin, isLeaf: isDescription },
    before: 'json' in step ? textOfReading(parseJson(step.json)) : null,
  };
  const found = await readPlace(dut, spot.place).catch((error: unknown) => {
    if (error instanceof Unreadable) return error;
    throw error;
  });
  // That release also made changes which it could not read.
  if (found instanceof Unreadable) return unseen;
  const text = textOfReading(found) ?? '';
  const made = isDescription ? [text].filter((value) => OLD_TEST_TEXT.test(value)) : undefined;
  return reverting(dut, { do: 'revert', parts: [{ step, spot: { ...spot, made } }] });
}
