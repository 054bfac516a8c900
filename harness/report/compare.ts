import { matchesPattern } from '../support/patterns.js';
import type { Selection, Verdict } from './model.js';

/** What a comparison needs of a report. */
export interface ComparableReport {
  selection?: Selection | undefined;
  duts: { name: string; journeys: { id: string; checks: { requirement: string; verdict: Verdict }[] }[] }[];
}

export interface Difference {
  dut: string;
  journey: string;
  requirement: string;
  before: Verdict | 'absent';
  after: Verdict | 'absent';
}

export interface Differences {
  regressions: Difference[];
  fixes: Difference[];
}

const UNMET: Difference['before'][] = ['fail', 'error', 'warn', 'known'];

/** A regression is a check that passed and no longer does, or one that fails anew. What a filter left out is not compared. */
export function compareReports(baseline: ComparableReport, current: ComparableReport): Differences {
  const [earlier, later] = [verdictsOf(baseline), verdictsOf(current)];
  const differences = [...new Map([...earlier, ...later])]
    .map(([key, { dut, journey, requirement }]): Difference => ({
      dut,
      journey,
      requirement,
      before: earlier.get(key)?.verdict ?? 'absent',
      after: later.get(key)?.verdict ?? 'absent',
    }))
    .filter(
      (difference) =>
        difference.before !== difference.after && !(difference.after === 'absent' && isLeftOut(difference, current)),
    );
  return {
    regressions: differences.filter(({ before, after }) => before === 'pass' || after === 'fail'),
    fixes: differences.filter(({ before, after }) => after === 'pass' && UNMET.includes(before)),
  };
}

export function differenceText({ dut, journey, requirement, before, after }: Difference): string {
  return `${dut}, ${journey}, ${requirement}: was ${before}, now ${after}`;
}

function verdictsOf({
  duts,
}: ComparableReport): Map<string, { dut: string; journey: string; requirement: string; verdict: Verdict }> {
  const checks = duts.flatMap(({ name: dut, journeys }) =>
    journeys.flatMap(({ id: journey, checks: own }) =>
      own.map(({ requirement, verdict }) => ({ dut, journey, requirement, verdict })),
    ),
  );
  return new Map(checks.map((check) => [JSON.stringify([check.dut, check.journey, check.requirement]), check]));
}

function isLeftOut({ dut, journey }: Difference, { selection = {}, duts }: ComparableReport): boolean {
  if (selection.journeys && !selection.journeys.some((pattern) => matchesPattern(pattern, journey))) return true;
  if (selection.duts && !selection.duts.includes(dut)) return true;
  return selection.shard !== undefined && !duts.some(({ name }) => name === dut);
}
