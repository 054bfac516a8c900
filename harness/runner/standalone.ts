import { expect } from 'vitest';
import type { Journey } from '../journey/journey.js';
import { DEFAULT_OPTIONS, UNRESTRICTED_OPTIONS, type RunOptions } from '../journey/options.js';
import { EMBEDDED_TESTBED, loadTestbed } from '../testbed/load.js';
import { registerTests } from './register.js';

/** For `npx vitest FILE` on one journey: against the testbed in GNSI_TESTBED, or else the embedded router. */
export async function registerIfRunDirectly(journey: Journey, file: string): Promise<void> {
  // The catalogue loads the other journeys too, to check a testbed's deviations.
  if (expect.getState().testPath !== file) return;
  const path = process.env.GNSI_TESTBED;
  const { duts } = path ? await loadTestbed(path) : EMBEDDED_TESTBED;
  // A router that is thrown away afterwards needs nobody's consent.
  const optionsFor = (isEmbedded: boolean): RunOptions => (isEmbedded ? UNRESTRICTED_OPTIONS : DEFAULT_OPTIONS);
  const plans = duts.map((dut) => ({
    ...dut,
    journeys: [journey.id],
    options: optionsFor(dut.entry.embedded !== undefined),
  }));
  registerTests(plans, [journey], plans.length, new AbortController().signal);
}
