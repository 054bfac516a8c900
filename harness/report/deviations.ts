import { matchesPattern } from '../support/patterns.js';
import type { Deviation } from '../testbed/schema.js';
import { isMiss, journeyVerdict, type CheckResult, type JourneyResult } from './model.js';

function covers({ requirement, journeys = ['*'] }: Deviation, journey: JourneyResult, check: CheckResult): boolean {
  return requirement === check.requirement && journeys.some((pattern) => matchesPattern(pattern, journey.id));
}

function withChecks(journey: JourneyResult, change: (check: CheckResult) => CheckResult): JourneyResult {
  const changed = { ...journey, checks: journey.checks.map(change) };
  return { ...changed, verdict: journeyVerdict(changed) };
}

/** A declared failure or warning becomes `known`. An error is never excused. */
export function withDeviations(journey: JourneyResult, deviations: readonly Deviation[]): JourneyResult {
  return withChecks(journey, (check) => {
    const deviation = deviations.find((candidate) => covers(candidate, journey, check));
    if (!deviation || !isMiss(check)) return check;
    const error = check.findings.find(({ verdict }) => verdict === 'error');
    return error ? { ...check, ...error } : { ...check, verdict: 'known', reason: deviation.reason };
  });
}

/** A deviation that excused nothing, although its requirement passed, fails that requirement. */
export function withStaleDeviations(
  journeys: readonly JourneyResult[],
  deviations: readonly Deviation[],
): JourneyResult[] {
  const stale = deviations.filter((deviation) => {
    const checks = journeys.flatMap((journey) => journey.checks.filter((check) => covers(deviation, journey, check)));
    return !checks.some(({ verdict }) => verdict === 'known' || verdict === 'error');
  });
  return journeys.map((journey) =>
    withChecks(journey, (check) => {
      const deviation = check.verdict === 'pass' && stale.find((candidate) => covers(candidate, journey, check));
      if (!deviation) return check;
      const finding = {
        verdict: 'fail' as const,
        subject: 'a stale deviation',
        expected: `a failure, as the testbed declares: ${deviation.reason}`,
        actual: 'the requirement holds. Remove the deviation from the testbed',
      };
      return { ...check, ...finding, reason: 'stale deviation', findings: [finding, ...check.findings] };
    }),
  );
}
