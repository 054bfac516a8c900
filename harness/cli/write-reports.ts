import { reportHtml } from '../report/html/page.js';
import { junitXml } from '../report/junit.js';
import type { OutputFolder } from '../report/output-folder.js';
import { PLAN_COVERAGE_HEADING, planCoverage } from '../report/plan-coverage.js';
import { summaryMarkdown } from '../report/summary.js';
import type { Differences } from '../results/compare.js';
import type { Report } from '../results/model.js';
import { printable } from '../support/text.js';

/** Writes every format. report.json comes last, so that whoever waits for it finds the others. Returns a line for the user. */
export function writeReports(folder: OutputFolder, report: Report, differences?: Differences): string {
  folder.replaceSet(
    'coverage',
    PLAN_COVERAGE_HEADING,
    new Map(planCoverage(report).map(({ id, yaml }) => [`${id}.yaml`, yaml])),
  );
  const page = folder.write('report.html', reportHtml(report, differences));
  folder.write('summary.md', summaryMarkdown(report, differences));
  folder.write('junit.xml', junitXml(report, differences));
  folder.write('report.json', { ...report, baseline: differences });
  return `Reports: ${printable(page)}, with report.json, junit.xml and summary.md beside it`;
}
