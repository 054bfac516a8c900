import { describeDifferences } from '../report/terminal.js';
import { compareReports } from '../results/compare.js';
import { readReport } from '../results/read.js';
import { comparableSchema } from '../results/schema.js';
import { EXIT } from './exit-codes.js';
import { print } from './output.js';

export function diff(oldPath: string, newPath: string): number {
  const differences = compareReports(readReport(oldPath, comparableSchema), readReport(newPath, comparableSchema));
  print(...describeDifferences(differences));
  return differences.regressions.length > 0 ? EXIT.failed : EXIT.conforms;
}
