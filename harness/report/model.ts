// The one result model. report.json is this, and every other output is rendered from it.
import type { CoverageResult } from '../clients/coverage.js';
import type { RunOptions } from '../journey/options.js';
import type { Level, Requirement } from '../journey/requirement.js';
import type { LeftBehind } from '../safety/changes.js';

export const REPORT_VERSION = 1;

/** From worst to least telling. */
export const VERDICTS = ['fail', 'error', 'warn', 'known', 'pass', 'observed', 'skip'] as const;
export type Verdict = (typeof VERDICTS)[number];

export interface Finding {
  verdict: Verdict;
  subject?: string;
  expected?: string;
  actual?: string;
  reason?: string;
}

/** One requirement in one journey. It repeats the first of its worst findings. */
export interface CheckResult extends Finding {
  requirement: string;
  level: Level;
  findings: Finding[];
}

export interface JourneyResult {
  id: string;
  title: string;
  verdict: Verdict;
  /** Why it was skipped, or could not go on. */
  reason?: string;
  durationMs: number;
  checks: CheckResult[];
  leftBehind: LeftBehind[];
  coverage: CoverageResult;
}

export interface DutResult {
  name: string;
  platform: string;
  verdict: Verdict;
  journeys: JourneyResult[];
  coverage: CoverageResult;
}

export interface Report {
  formatVersion: typeof REPORT_VERSION;
  suiteVersion: string;
  startedAt: string;
  durationMs: number;
  /** False after an interrupt. */
  complete: boolean;
  options: RunOptions;
  /** As this run read them, so that a report explains itself. */
  requirements: Pick<Requirement, 'id' | 'level' | 'statement' | 'source'>[];
  duts: DutResult[];
}

export function worstOf(items: readonly { verdict: Verdict }[]): Verdict {
  return VERDICTS.find((verdict) => items.some((item) => item.verdict === verdict)) ?? 'skip';
}

export function isMiss({ verdict }: Finding): boolean {
  return verdict === 'fail' || verdict === 'warn';
}

export function journeyVerdict({ checks, leftBehind }: Pick<JourneyResult, 'checks' | 'leftBehind'>): Verdict {
  const undoFailed = leftBehind.some(({ error }) => error !== undefined);
  return worstOf([...checks, { verdict: undoFailed ? 'error' : 'skip' }]);
}

/** Such as "21 pass, 1 warn". */
export function tally(items: readonly { verdict: Verdict }[]): string {
  const order: Verdict[] = ['pass', 'fail', 'error', 'warn', 'known', 'observed', 'skip'];
  const counts = order.map((verdict) => [items.filter((item) => item.verdict === verdict).length, verdict] as const);
  return counts
    .filter(([count]) => count > 0)
    .map((pair) => pair.join(' '))
    .join(', ');
}
