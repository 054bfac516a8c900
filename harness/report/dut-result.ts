import type { DeviceIdentity } from '../dut/identity.js';
import { platformOf } from '../testbed/dut-config.js';
import type { DutEntry } from '../testbed/schema.js';
import { withStaleDeviations } from './deviations.js';
import { dutCoverage } from './dut-coverage.js';
import { worstOf, type DutResult, type JourneyResult } from './model.js';

export function dutResult(
  name: string,
  entry: DutEntry,
  device: DeviceIdentity,
  results: readonly JourneyResult[],
): DutResult {
  const journeys = withStaleDeviations(results, entry.deviations ?? []);
  return {
    name,
    platform: platformOf(entry),
    device,
    verdict: worstOf(journeys),
    journeys,
    coverage: dutCoverage(journeys),
  };
}
