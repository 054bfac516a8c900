import { profileOf } from '../platforms/index.js';
import { isDisposable } from '../runner/consents.js';
import type { DutFacts, DutPlan } from '../runner/plan.js';
import { platformOf } from '../testbed/dut-config.js';
import { assessDut } from './assessment.js';
import type { Catalogue } from './catalogue.js';
import { withStaleDeviations } from './deviations.js';
import { dutCoverage } from './dut-coverage.js';
import { isSoiled } from './left-as.js';
import { withPartialFlag } from './marks.js';
import { worstOf, type DutResult, type JourneyResult } from './model.js';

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
