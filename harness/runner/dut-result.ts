import { isDisposable } from '../planning/consents.js';
import { profileOf } from '../platforms/built-in/index.js';
import { assessDut } from '../results/assessment.js';
import type { Catalogue } from '../results/catalogue.js';
import { withStaleDeviations } from '../results/deviations.js';
import { dutCoverage } from '../results/dut-coverage.js';
import { isSoiled } from '../results/left-as.js';
import { withPartialFlag } from '../results/marks.js';
import { worstOf, type DutResult, type JourneyResult } from '../results/model.js';
import { platformOf } from '../testbed/dut-config.js';
import type { DutFacts, DutPlan } from './plan.js';

export function dutResult(
  { name, entry, options }: DutPlan,
  facts: DutFacts,
  results: readonly JourneyResult[],
  catalogue: Catalogue,
): DutResult {
  const journeys = withStaleDeviations(results, entry.deviations ?? []).map(withPartialFlag);
  const platform = platformOf(entry);
  const { fingerprint, device = {}, lacks = profileOf(platform, entry.profile).lacks } = facts;
  return {
    name,
    platform,
    device,
    disposable: isDisposable(entry),
    allow: options.allow,
    verdict: worstOf([...journeys, { verdict: isSoiled({ fingerprint, journeys }) ? 'error' : 'skip' }]),
    fingerprint,
    ...assessDut(journeys, lacks, catalogue),
    journeys,
    coverage: dutCoverage(journeys),
  };
}
