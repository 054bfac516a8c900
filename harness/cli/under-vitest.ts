import { expect } from 'vitest';
import { allJourneys, requirementsOf } from '../journey/catalog.js';
import type { Journey } from '../journey/journey.js';
import { DEFAULT_OPTIONS } from '../judging/options.js';
import { consentsFor } from '../planning/consents.js';
import { EMBEDDED_TESTBED, loadTestbed } from '../planning/load-testbed.js';
import { describeProblems } from '../report/terminal.js';
import { registerTests } from '../runner/register.js';

/** For `npx vitest FILE` on one journey: against the testbed in GNSI_TESTBED, or else the embedded router. */
export async function registerIfRunDirectly(journey: Journey, file: string): Promise<void> {
  // The catalogue loads the other journeys too, to check a testbed's deviations.
  if (expect.getState().testPath !== file) return;
  const path = process.env.GNSI_TESTBED;
  const { duts } = path ? await loadTestbed(path) : EMBEDDED_TESTBED;
  const plans = duts.map((dut) => ({
    ...dut,
    journeys: [journey.id],
    // The embedded router's waits are short.
    options: { ...DEFAULT_OPTIONS, slow: dut.entry.embedded !== undefined, allow: consentsFor(dut.entry, undefined) },
  }));
  registerTests(plans, [journey], {
    jobs: plans.length,
    interrupt: new AbortController().signal,
    // The statement of a failed row may be with another journey.
    describeFailure: async (name, result) =>
      describeProblems([{ name, journeys: [result] }], requirementsOf(await allJourneys())).join('\n'),
  });
}
