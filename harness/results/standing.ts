// How one requirement stands on one DUT, from all that every journey found about it.
import type { Level } from '../judging/requirement.js';
import { findingsOnDevice } from './deviations.js';
import { isMiss, isNotTried, type CheckResult, type Finding, type Gap, type RowStanding } from './model.js';

export type Cause = Omit<Gap, 'requirements'>;

export interface AssessedRow extends RowStanding {
  level: Level;
  /** A missed MUST, or under --strict a missed SHOULD. */
  breaksConformance: boolean;
  /** Why it was not judged whole. */
  causes: Cause[];
}

const ONLY_OBSERVED = 'what the device did could only be observed, and not judged';

/** `absences` say why journeys that list the row, and that apply to the device, have no check of it. */
export function assessRow(
  { id, level }: { id: string; level: Level },
  checks: readonly CheckResult[],
  absences: readonly string[],
): AssessedRow {
  const findings = checks.flatMap(findingsOnDevice);
  const has = (wanted: Finding['verdict']): boolean => findings.some(({ verdict }) => verdict === wanted);
  const row = { id, level, breaksConformance: has('fail'), causes: [] };
  const missed = checks.filter((check) => findingsOnDevice(check).some(isMiss));
  if (missed.length > 0) return { ...row, standing: 'failed', ...(!missed.some(isMiss) && { declared: true }) };

  const causes = [...findings.flatMap(causeOf), ...absences.map((cause) => ({ cause }))];
  if (has('pass')) return { ...row, standing: causes.length > 0 ? 'held-in-part' : 'held', causes };
  if (has('observed') && !isBinding(level)) return { ...row, standing: 'observed' };
  if (causes.length > 0) return { ...row, standing: 'not-tried', causes };
  if (has('observed')) return { ...row, standing: 'not-tried', causes: [{ cause: ONLY_OBSERVED }] };
  return { ...row, standing: 'does-not-apply' };
}

/** Whether a device can miss a row of this level. */
export function isBinding(level: Level): boolean {
  return level === 'MUST' || level === 'SHOULD';
}

function causeOf(finding: Finding): Cause[] {
  const { verdict, reason = 'no reason was given', restsOn } = finding;
  if (verdict === 'error') return [{ cause: `an error: ${reason}` }];
  return isNotTried(finding) ? [{ cause: reason, ...(restsOn !== undefined && { restsOn }) }] : [];
}
