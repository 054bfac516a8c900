import { compareReports } from '../report/compare.js';
import { readReport } from '../report/read.js';
import { comparableSchema } from '../report/schema.js';
import { describeDifferences } from '../report/terminal.js';
import { EXIT } from './exit-codes.js';
import { print } from './output.js';

export function diff(oldPath: string, newPath: string): number {
  const differences = compareReports(readReport(oldPath, comparableSchema), readReport(newPath, comparableSchema));
  print(...describeDifferences(differences));
  return differences.regressions.length > 0 ? EXIT.failed : EXIT.conforms;
}
