import type { OutputFolder } from '../report/output-folder.js';
import { describeDifferences, describeReport } from '../report/terminal.js';
import { compareReports, type ComparableReport, type Differences } from '../results/compare.js';
import { isSoiled } from '../results/left-as.js';
import { hasError, type Report } from '../results/model.js';
import { printable } from '../support/text.js';
import { EXIT } from './exit-codes.js';
import { print } from './output.js';
import { writeReports } from './write-reports.js';

interface Gate {
  baseline: ComparableReport | undefined;
  certify: boolean;
}

/** Prints and writes the results. Returns the exit code that they call for. */
export function conclude(report: Report, { baseline, certify }: Gate, folder: OutputFolder): number {
  const differences = baseline && compareReports(baseline, report);
  const { code, why } = exitOf(report, differences, certify);
  print(
    ...describeReport(report),
    ...(differences ? ['', 'Against the baseline:', ...describeDifferences(differences)] : []),
    ...(why ? [printable(why)] : []),
  );
  print(writeReports(folder, report, differences));
  return code;
}

/** `why` is for a code that no failure or error on the screen explains, and for what a failure must not hide. */
export function exitOf(
  { duts, complete }: Report,
  differences: Differences | undefined,
  certify: boolean,
): { code: number; why?: string } {
  const soiled = duts.filter(isSoiled).map(({ name }) => name);
  const warning = soiled.length > 0 ? { why: `The run left changes behind on ${soiled.join(', ')}. See above.` } : {};
  if (differences ? differences.regressions.length > 0 : duts.some(({ verdict }) => verdict === 'fail'))
    return { code: EXIT.failed, ...warning };
  const code = EXIT.notJudged;
  if (!complete || soiled.length > 0 || duts.some(({ journeys }) => journeys.some(hasError)))
    return { code, ...warning };
  const unjudged = duts.flatMap(({ name, must }) => (must.judged === 0 ? name : []));
  if (unjudged.length > 0) return { code, why: `No MUST row was judged on ${unjudged.join(', ')}.` };
  const uncertified = duts.flatMap(({ name, result }) => (certify && result !== 'conforms' ? name : []));
  return uncertified.length > 0 ? { code, why: `Not certified: ${uncertified.join(', ')}.` } : { code: EXIT.conforms };
}
