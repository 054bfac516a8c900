import { matchesPattern } from '../support/patterns.js';
import type { Deviation } from '../testbed/schema.js';
import { errorOf, isMiss, journeyVerdict, type CheckResult, type Finding, type JourneyResult } from './model.js';

const STALE = 'stale deviation';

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
    const error = errorOf(check);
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
    return !checks.some((check) => check.verdict === 'known' || errorOf(check));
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
      return { ...check, ...finding, reason: STALE, findings: [finding, ...check.findings] };
    }),
  );
}

/** A stale deviation is the testbed's fault, so its finding says nothing of the device. */
export function findingsOnDevice({ verdict, reason, findings }: CheckResult): Finding[] {
  return verdict === 'fail' && reason === STALE ? findings.slice(1) : findings;
}
