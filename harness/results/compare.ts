import { groupBy } from '../support/collections.js';
import { matchesPattern } from '../support/patterns.js';
import { counted } from '../support/text.js';
import type { ComparableCheck, Selection, Verdict } from './model.js';
import { newlyWanted } from './wanted-consents.js';

/** What a comparison needs of a report. */
export interface ComparableReport {
  selection?: Selection | undefined;
  options?: { allow?: string[] | undefined } | undefined;
  duts: {
    name: string;
    allow?: string[] | undefined;
    /** A run that took one asked for the same consents as this release. */
    fingerprint?: unknown;
    journeys: { id: string; checks: ComparableCheck[] }[];
  }[];
}

export interface Difference {
  dut: string;
  journey: string;
  requirement: string;
  before: Verdict | 'absent';
  after: Verdict | 'absent';
}

/** Checks that passed, and are now skipped for want of a consent that the baseline's run did not have either. */
export interface ConsentNeed {
  /** Such as "--allow ssh-server". */
  flag: string;
  checks: Difference[];
}

export interface Differences {
  regressions: Difference[];
  fixes: Difference[];
  /** Absent if there are none. */
  needConsent?: ConsentNeed[];
}

const UNMET: Difference['before'][] = ['fail', 'error', 'warn', 'known'];

/** A regression is a check that passed and no longer does, or one that fails anew. What a filter left out is not compared. */
export function compareReports(baseline: ComparableReport, current: ComparableReport): Differences {
  const [earlier, later] = [verdictsOf(baseline), verdictsOf(current)];
  const compared = [...new Map([...earlier, ...later])].map(([key, { dut, journey, requirement }]): Difference => ({
    dut,
    journey,
    requirement,
    before: earlier.get(key)?.verdict ?? 'absent',
    after: later.get(key)?.verdict ?? 'absent',
  }));
  const differences = compared.filter(
    (difference) =>
      difference.before !== difference.after && !(difference.after === 'absent' && isLeftOut(difference, current)),
  );
  const rowsOf = (some: readonly Difference[]): Set<string> => new Set(some.map(rowOf));
  const failedBefore = rowsOf(compared.filter(({ before }) => before === 'fail'));
  const ceased = rowsOf(differences.filter(({ before }) => before === 'fail'));
  const begun = rowsOf(differences.filter(({ after }) => after === 'fail'));
  // A failed set-up step is charged to the first journey that meets it, which depends on what else runs.
  // Where the row used to pass and the old failure is still there, it has spread.
  const hasMoved = (difference: Difference): boolean =>
    difference.after === 'fail' && (difference.before === 'pass' ? ceased : failedBefore).has(rowOf(difference));
  const isMended = (difference: Difference): boolean => difference.before !== 'fail' || !begun.has(rowOf(difference));
  const setbacks = groupBy(
    differences
      .filter(({ before, after }) => before === 'pass' || after === 'fail')
      .filter((difference) => !hasMoved(difference)),
    (difference) => consentsThatOpen(difference, baseline, current).sort().join(),
  );
  const needConsent = [...setbacks].flatMap(([consents, checks]) =>
    consents ? { flag: `--allow ${consents}`, checks } : [],
  );
  return {
    regressions: setbacks.get('') ?? [],
    ...(needConsent.length > 0 && { needConsent }),
    fixes: differences.filter(({ before, after }) => after === 'pass' && UNMET.includes(before)).filter(isMended),
  };
}

export function needText({ flag, checks }: ConsentNeed): string {
  return `No regression: ${counted(checks.length, 'check')} that passed without it now need${checks.length === 1 ? 's' : ''} ${flag}`;
}

function consentsThatOpen(difference: Difference, baseline: ComparableReport, current: ComparableReport): string[] {
  const [earlier, later] = [baseline, current].map(({ duts }) => duts.find(({ name }) => name === difference.dut));
  const journeys = later?.journeys ?? [];
  const check = journeys
    .find(({ id }) => id === difference.journey)
    ?.checks.find(({ requirement }) => requirement === difference.requirement);
  const had = earlier?.allow ?? baseline.options?.allow;
  return check && !earlier?.fingerprint
    ? newlyWanted(
        check,
        journeys.flatMap(({ checks }) => checks),
        had,
      )
    : [];
}

function rowOf({ dut, requirement }: Difference): string {
  return JSON.stringify([dut, requirement]);
}

/** A pass that an error cut short is not the pass of the baseline. */
function verdictOf({ verdict, findings = [] }: ComparableCheck): Verdict {
  return verdict === 'pass' && findings.some((finding) => finding.verdict === 'error') ? 'error' : verdict;
}

export function differenceText({ dut, journey, requirement, before, after }: Difference): string {
  return `${dut}, ${journey}, ${requirement}: was ${before}, now ${after}`;
}

function verdictsOf({
  duts,
}: ComparableReport): Map<string, { dut: string; journey: string; requirement: string; verdict: Verdict }> {
  const checks = duts.flatMap(({ name: dut, journeys }) =>
    journeys.flatMap(({ id: journey, checks: own }) =>
      own.map((check) => ({ dut, journey, requirement: check.requirement, verdict: verdictOf(check) })),
    ),
  );
  return new Map(checks.map((check) => [JSON.stringify([check.dut, check.journey, check.requirement]), check]));
}

function isLeftOut({ dut, journey }: Difference, { selection = {}, duts }: ComparableReport): boolean {
  if (selection.journeys && !selection.journeys.some((pattern) => matchesPattern(pattern, journey))) return true;
  if (selection.duts && !selection.duts.includes(dut)) return true;
  return selection.shard !== undefined && !duts.some(({ name }) => name === dut);
}
