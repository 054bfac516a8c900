import {
  isMiss,
  worstFirst,
  type CheckResult,
  type DutRun,
  type Finding,
  type JourneyResult,
  type Verdict,
} from '../results/model.js';
import { groupBy } from '../support/collections.js';

const MAX_JOURNEYS_NAMED = 3;

/** What a reader has to act on: each missed row and each cause of errors, once for all the journeys that met it. */
export interface Problem {
  verdict: Verdict;
  dut: Pick<DutRun, 'name' | 'journeys'>;
  journeys: [JourneyResult, ...JourneyResult[]];
  /** For a missed row: as the first of those journeys found it. */
  check?: CheckResult;
  /** For a missed row: its different misses, from all of them. */
  misses: Finding[];
  cause?: string;
}

export function problemsOf(duts: readonly Problem['dut'][]): Problem[] {
  return worstFirst(duts.flatMap((dut) => [...missedRows(dut), ...errors(dut)]));
}

export function placeOf({ dut, journeys }: Problem): string {
  const named = journeys.length > MAX_JOURNEYS_NAMED ? [`${journeys.length} journeys`] : journeys.map(({ id }) => id);
  return [dut.name, ...named].join(', ');
}

function missedRows(dut: Problem['dut']): Problem[] {
  const sightings = dut.journeys.flatMap((journey) =>
    journey.checks.filter((check) => isMiss(check) || check.verdict === 'known').map((check) => ({ journey, check })),
  );
  // A stale deviation has a reason, and is not the same problem as a real failure of its row.
  const groups = groupBy(sightings, ({ check }) => JSON.stringify([check.requirement, check.verdict, check.reason]));
  return [...groups.values()].flatMap(([first, ...others]) => {
    if (!first) return [];
    const { check, journey } = first;
    const all = [first, ...others].flatMap((sighting) => sighting.check.findings.filter(isMiss));
    const alike = groupBy(all, ({ subject, expected, actual }) => JSON.stringify([subject, expected, actual]));
    const misses = [...alike.values()].flatMap(([miss]) => miss ?? []);
    return { verdict: check.verdict, dut, journeys: [journey, ...others.map((other) => other.journey)], check, misses };
  });
}

function errors(dut: Problem['dut']): Problem[] {
  const sightings = dut.journeys.flatMap((journey) => causesOf(journey).map((cause) => ({ cause, journey })));
  return [...groupBy(sightings, ({ cause }) => cause)].map(([cause, group]) => ({
    verdict: 'error',
    dut,
    journeys: group.map(({ journey }) => journey) as Problem['journeys'],
    misses: [],
    cause,
  }));
}

function causesOf({ checks }: JourneyResult): string[] {
  const found = checks.flatMap(({ findings }) => findings).filter(({ verdict }) => verdict === 'error');
  return [...new Set(found.map(({ reason }) => reason ?? ''))];
}
