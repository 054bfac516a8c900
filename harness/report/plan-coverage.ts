import { stringify } from 'yaml';
import type { CoverageStatus } from '../clients/common/coverage.js';
import type { Report } from '../results/model.js';
import { groupBy } from '../support/collections.js';
import { printable } from '../support/text.js';

export const PLAN_COVERAGE_HEADING = '# OpenConfig Path and RPC Coverage';

/** Each journey's observed coverage, in the YAML form of openconfig/featureprofiles. That form needs an RPC. */
export function planCoverage({ duts }: Report): { id: string; yaml: string }[] {
  return [
    ...groupBy(
      duts.flatMap((dut) => dut.journeys),
      ({ id }) => id,
    ),
  ].flatMap(([id, runs]) => {
    const isUsed = ({ status }: { status: CoverageStatus }): boolean => status === 'verified' || status === 'exercised';
    const paths = runs.flatMap(({ coverage }) => coverage.paths.filter(isUsed).map(({ path }) => path));
    const methods = runs.flatMap(({ coverage }) =>
      coverage.rpcs.filter(isUsed).map(({ rpc }) => rpc.slice(1).replace('/', '.')),
    );
    if (methods.length === 0) return [];
    const keys = (names: readonly string[]): Record<string, null> =>
      Object.fromEntries(names.toSorted().map((name) => [name, null]));
    const groups = [...groupBy(methods.toSorted(), (method) => method.replace(/\..*/, ''))];
    const rpcs = Object.fromEntries(
      groups.map(([group, names]) => [group, keys(names.map((name) => name.slice(group.length + 1)))]),
    );
    const body = stringify({ ...(paths.length > 0 && { paths: keys(paths) }), rpcs }, { nullStr: '', lineWidth: 0 });
    return { id, yaml: `${PLAN_COVERAGE_HEADING} of ${printable(id)}\n${body}` };
  });
}
