import { compareReports, type ComparableReport } from '../report/compare.js';
import type { DutResult, JourneyResult, Report } from '../report/model.js';
import type { OutputFolder } from '../report/output-folder.js';
import { describeDifferences, describeReport } from '../report/terminal.js';
import { writeReports } from '../report/write.js';
import { EXIT } from './exit-codes.js';
import { print } from './output.js';

/** Prints and writes the results. Returns the exit code that they call for. */
export function conclude(report: Report, baseline: ComparableReport | undefined, folder: OutputFolder): number {
  const { duts, complete } = report;
  const differences = baseline && compareReports(baseline, report);
  print(
    ...describeReport(report),
    ...(differences ? ['', 'Against the baseline:', ...describeDifferences(differences)] : []),
  );
  print(writeReports(folder, report, differences));

  if (differences ? differences.regressions.length > 0 : duts.some(({ verdict }) => verdict === 'fail'))
    return EXIT.failed;
  const hasError = ({ leftBehind, checks }: JourneyResult): boolean =>
    leftBehind.some(({ error }) => error) ||
    checks.some(({ findings }) => findings.some(({ verdict }) => verdict === 'error'));
  const isUnjudged = ({ verdict, journeys }: DutResult): boolean => verdict === 'skip' || journeys.some(hasError);
  return complete && !duts.some(isUnjudged) ? EXIT.conforms : EXIT.notJudged;
}
