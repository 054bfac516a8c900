import { Coverage } from '../clients/common/coverage.js';
import { GNSI_LEAVES, GNSI_RPCS, KEYCHAIN_LEAVES } from './coverage-targets.js';
import type { DutCoverage, JourneyResult } from './model.js';

/** Every counted leaf and RPC, and whatever else went over the wire, each with the journeys that touched it. */
export function dutCoverage(journeys: readonly JourneyResult[]): DutCoverage {
  const total = new Coverage();
  for (const path of [...GNSI_LEAVES, ...KEYCHAIN_LEAVES]) total.note({ path }, 'untested');
  for (const rpc of GNSI_RPCS) total.note({ rpc }, 'untested');
  const touchedBy = new Map<string, string[]>();
  for (const { id, coverage } of journeys) {
    total.include(coverage);
    for (const name of [...coverage.paths.map(({ path }) => path), ...coverage.rpcs.map(({ rpc }) => rpc)])
      touchedBy.set(name, [...(touchedBy.get(name) ?? []), id]);
  }
  const { paths, rpcs } = total.result();
  return {
    paths: paths.map((entry) => ({ ...entry, journeys: touchedBy.get(entry.path) ?? [] })),
    rpcs: rpcs.map((entry) => ({ ...entry, journeys: touchedBy.get(entry.rpc) ?? [] })),
  };
}

export interface CoverageTotal {
  name: string;
  verified: number;
  total: number;
}

export function coverageTotals({ paths, rpcs }: DutCoverage): CoverageTotal[] {
  const verified = new Set(
    [...paths, ...rpcs]
      .filter(({ status }) => status === 'verified')
      .map((entry) => ('path' in entry ? entry.path : entry.rpc)),
  );
  return Object.entries({ 'gNSI leaves': GNSI_LEAVES, 'gNSI RPCs': GNSI_RPCS, 'keychain leaves': KEYCHAIN_LEAVES }).map(
    ([name, targets]) => ({
      name,
      verified: targets.filter((target) => verified.has(target)).length,
      total: targets.length,
    }),
  );
}

export function coverageText(coverage: DutCoverage): string {
  return coverageTotals(coverage)
    .map(({ name, verified, total }) => `${verified} of ${total} ${name}`)
    .join(', ');
}
