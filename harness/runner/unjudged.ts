import type { Outline } from '../journey/journey.js';
import type { RunOptions } from '../judging/options.js';
import { worstOf, type JourneyResult } from '../results/model.js';
import { Checklist, type EarlyEnd } from './checklist.js';

/** The result of a journey that never started. */
export function unjudged({ id, title, requirements }: Outline, options: RunOptions, end: EarlyEnd): JourneyResult {
  const checks = new Checklist(requirements, options).results(end);
  return {
    id,
    title,
    verdict: worstOf(checks),
    reason: end.message,
    startedAt: new Date().toISOString(),
    durationMs: 0,
    checks,
    leftBehind: [],
    coverage: { paths: [], rpcs: [] },
  };
}
