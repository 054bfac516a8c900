import type { DutResult } from '../report/model.js';

export const EXIT = { conforms: 0, failed: 1, usage: 2, notJudged: 3, interrupted: 130 } as const;

/** `hasFailed` is whether a check failed or, with a baseline, whether one got worse. */
export function exitCodeOf(duts: readonly DutResult[], hasFailed: boolean): number {
  if (hasFailed) return EXIT.failed;
  const journeys = duts.flatMap((dut) => dut.journeys);
  const hasError =
    journeys.some(({ leftBehind }) => leftBehind.some(({ error }) => error)) ||
    journeys.some(({ checks }) => checks.some(({ findings }) => findings.some(({ verdict }) => verdict === 'error')));
  return hasError || duts.some(({ verdict }) => verdict === 'skip') ? EXIT.notJudged : EXIT.conforms;
}
