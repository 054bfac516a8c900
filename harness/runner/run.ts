import type { Journey } from '../journey/journey.js';
import { dutResult } from '../report/dut-result.js';
import { withDeviations } from '../report/deviations.js';
import type { DutResult, JourneyResult } from '../report/model.js';
import { platformOf } from '../testbed/dut-config.js';
import type { DutPlan } from './plan.js';
import { unjudged } from './unjudged.js';
import { runUnderVitest } from './vitest.js';

export interface RunRequest {
  duts: DutPlan[];
  journeys: readonly Journey[];
  jobs: number;
  interrupt: AbortSignal;
  onProgress: (dut: string, result: JourneyResult) => void;
}

/** Every planned journey has a result, even if the suite itself broke. `suiteErrors` then says how. */
export async function runPlans(request: RunRequest): Promise<{ duts: DutResult[]; suiteErrors: string[] }> {
  const { duts, journeys, jobs, interrupt, onProgress } = request;
  const received = new Map(
    duts.map(({ name, entry }) => [
      name,
      { deviations: entry.deviations ?? [], results: new Map<string, JourneyResult>() },
    ]),
  );
  const collect = (dut: string, raw: JourneyResult): void => {
    const { deviations = [], results } = received.get(dut) ?? {};
    const result = withDeviations(raw, deviations);
    results?.set(result.id, result);
    onProgress(dut, result);
  };
  const suiteErrors = duts.length > 0 ? await runUnderVitest(duts, jobs, interrupt, collect) : [];

  const reason = `a fault in the suite itself: ${suiteErrors[0] ?? 'the journey gave no result'}`;
  const resultsOf = ({ name, options, journeys: ids }: DutPlan): JourneyResult[] =>
    journeys
      .filter(({ id }) => ids.includes(id))
      .map(
        (journey) =>
          received.get(name)?.results.get(journey.id) ?? unjudged(journey, options, { verdict: 'error', reason }),
      );
  return {
    duts: duts.map((plan) =>
      dutResult(plan.name, platformOf(plan.entry), resultsOf(plan), plan.entry.deviations ?? []),
    ),
    suiteErrors,
  };
}
