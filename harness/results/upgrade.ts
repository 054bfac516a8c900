import { allOutlines } from '../journey/catalog.js';
import { matchesPattern } from '../support/patterns.js';
import { assessDut } from './assessment.js';
import { catalogueOf, LEFT_OUT, type Catalogue } from './catalogue.js';
import { withPartialFlag } from './marks.js';
import {
  worstResult,
  type CheckResult,
  type DutResult,
  type JourneyResult,
  type Report,
  type StoredReport,
} from './model.js';

/** Gives a report of release 0.1.0 the results that it lacks, by today's catalogue. */
export async function withResults(report: StoredReport): Promise<Report> {
  const { result, duts: stored } = report;
  if (result && stored.every(isAssessed)) return { ...report, result, duts: stored };
  const catalogue = await catalogueFor(report);
  const duts = stored.map((dut) => {
    const journeys = dut.journeys.map(withEarlyEnd).map(withPartialFlag);
    return { ...dut, ...assessDut(journeys, [], catalogue), journeys };
  });
  return { ...report, result: worstResult(duts), requirements: catalogue.requirements, duts };
}

function isAssessed(dut: StoredReport['duts'][number]): dut is DutResult {
  return [dut.result, dut.must, dut.areas, dut.gaps, dut.requirements].every((part) => part !== undefined);
}

/** Release 0.1.0 left a pass as it was when its journey was skipped from there on. */
function withEarlyEnd(journey: JourneyResult): JourneyResult {
  const { reason, checks } = journey;
  if (reason === undefined) return journey;
  const noted = (check: CheckResult): CheckResult =>
    check.verdict === 'pass' ? { ...check, findings: [...check.findings, { verdict: 'skip', reason }] } : check;
  return { ...journey, checks: checks.map(noted) };
}

/** Where the report has a row, its level and statement stay, since it was judged by those. */
async function catalogueFor({ options, requirements, selection, suiteVersion }: StoredReport): Promise<Catalogue> {
  const today = catalogueOf(await allOutlines(), options.reading);
  const { journeys: patterns = ['*'] } = selection;
  return {
    requirements: [...new Map([...today.requirements, ...requirements].map((row) => [row.id, row])).values()],
    listings: today.listings,
    whyAbsent: (journey) =>
      patterns.some((pattern) => matchesPattern(pattern, journey))
        ? `release ${suiteVersion} had no such check. Run this release`
        : LEFT_OUT,
  };
}
