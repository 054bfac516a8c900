import { OutputFolder } from '../report/output-folder.js';
import { mergeReports, type NamedReport } from '../results/merge.js';
import { readReport } from '../results/read.js';
import { comparableSchema, reportSchema } from '../results/schema.js';
import { withResults } from '../results/upgrade.js';
import { conclude } from './conclude.js';

export async function merge(
  paths: [string, ...string[]],
  flags: { out: string; baseline?: string; certify: boolean },
): Promise<number> {
  const inputs = await Promise.all(
    paths.map(async (path) => ({ path, report: await withResults(readReport(path, reportSchema)) })),
  );
  const baseline = flags.baseline === undefined ? undefined : readReport(flags.baseline, comparableSchema);
  const report = mergeReports(inputs as [NamedReport, ...NamedReport[]]);
  return conclude(report, { baseline, certify: flags.certify }, new OutputFolder(flags.out));
}
