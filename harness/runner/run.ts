import type { Outline } from '../journey/journey.js';
import { catalogueOf, type Catalogue } from '../results/catalogue.js';
import { withDeviations } from '../results/deviations.js';
import type { DutResult, JourneyResult, ReportedRequirement } from '../results/model.js';
import { CannotJudge } from '../support/errors.js';
import { dutResult } from './dut-result.js';
import type { DutPlan, News, Outcome } from './plan.js';
import { unjudged } from './unjudged.js';
import { WorkerThread } from './worker-thread.js';

export interface RunRequest {
  duts: DutPlan[];
  journeys: readonly Outline[];
  /** What results are measured against. By default, `journeys` as the specifications read. */
  catalogue?: Catalogue;
  /** Where those of the user's own are. */
  journeyFiles?: string[];
  jobs: number;
  interrupt: AbortSignal;
  onProgress: (dut: string, position: string, result: JourneyResult) => void;
  /** Whether the news has the exchange with each device. */
  verbose?: boolean;
  onNews?: (news: News) => void;
}

interface RunResults {
  duts: DutResult[];
  requirements: ReportedRequirement[];
  suiteErrors: string[];
}

/** Every planned journey has a result, even if the suite itself broke. `suiteErrors` then says how. */
export async function runPlans(request: RunRequest): Promise<RunResults> {
  const { duts, journeys, journeyFiles = [], jobs, interrupt, onProgress } = request;
  const { catalogue = catalogueOf(journeys, 'spec'), verbose = false, onNews = () => undefined } = request;
  const received = new Map(
    duts.map((plan) => [plan.name, { plan, facts: {}, results: new Map<string, JourneyResult>() }]),
  );
  const collect = ({ dut, journey, ...facts }: Outcome): void => {
    const state = received.get(dut);
    if (!state) return;
    const result = withDeviations(journey, state.plan.entry.deviations ?? []);
    state.facts = facts;
    state.results.set(result.id, result);
    onProgress(dut, `${state.results.size}/${state.plan.journeys.length}`, result);
  };
  const suiteErrors =
    duts.length > 0
      ? await WorkerThread.take().run({ duts, journeyFiles, jobs, verbose }, interrupt, collect, onNews)
      : [];

  const reason = `a fault in the suite itself: ${suiteErrors[0] ?? 'the journey gave no result'}`;
  const dutResults = [...received.values()].map(({ plan, facts, results }) => {
    const planned = journeys
      .filter(({ id }) => plan.journeys.includes(id))
      .map((journey) => results.get(journey.id) ?? unjudged(journey, plan.options, new CannotJudge(reason)));
    return dutResult(plan, facts, planned, catalogue);
  });
  return { duts: dutResults, requirements: catalogue.requirements, suiteErrors };
}
