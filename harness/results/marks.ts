// What a reader is shown for a check or a journey. Its verdict alone would let half a pass look like a whole one.
import { errorOf, isNotTried, type CheckResult, type Finding, type JourneyResult } from './model.js';
import { isBinding } from './standing.js';

/** From worst to least telling. */
export const MARKS = ['fail', 'error', 'warn', 'known', 'partial', 'pass', 'observed', 'skip'] as const;
export type Mark = (typeof MARKS)[number];

/** The findings that left a MUST or SHOULD row open. */
export function untriedIn(checks: readonly CheckResult[]): Finding[] {
  return checks.flatMap(({ level, findings }) => (isBinding(level) ? findings.filter(isNotTried) : []));
}

export function checkMark(check: CheckResult): Mark {
  if (check.verdict !== 'pass') return check.verdict;
  if (errorOf(check)) return 'error';
  return untriedIn([check]).length > 0 ? 'partial' : 'pass';
}

export function journeyMark(journey: JourneyResult): Mark {
  const { verdict } = journey;
  return (verdict === 'pass' || verdict === 'observed') && isPartial(journey) ? 'partial' : verdict;
}

export function withPartialFlag(journey: JourneyResult): JourneyResult {
  return isPartial(journey) ? { ...journey, partial: true } : journey;
}

export function isPartial({ checks }: JourneyResult): boolean {
  return checks.some(({ verdict }) => verdict !== 'skip' && verdict !== 'error') && untriedIn(checks).length > 0;
}

/** Such as "21 pass, 1 warn". */
export function tally(checks: readonly CheckResult[]): string {
  const marks = checks.map(checkMark);
  return [...new Set<Mark>(['pass', ...MARKS])]
    .filter((mark) => marks.includes(mark))
    .map((mark) => `${marks.filter((other) => other === mark).length} ${mark}`)
    .join(', ');
}
