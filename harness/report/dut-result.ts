import { Coverage } from '../clients/coverage.js';
import type { Deviation } from '../testbed/schema.js';
import { withStaleDeviations } from './deviations.js';
import { worstOf, type DutResult, type JourneyResult } from './model.js';

export function dutResult(
  name: string,
  platform: string,
  results: readonly JourneyResult[],
  deviations: readonly Deviation[],
): DutResult {
  const journeys = withStaleDeviations(results, deviations);
  const coverage = new Coverage();
  for (const journey of journeys) coverage.include(journey.coverage);
  return { name, platform, verdict: worstOf(journeys), journeys, coverage: coverage.result() };
}
