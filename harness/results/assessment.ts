// Whether a device conforms. That is measured against the whole catalogue, whatever a run has left out.
import { GNSI_SERVICES } from '../judging/service-rows.js';
import { groupBy } from '../support/collections.js';
import type { Catalogue } from './catalogue.js';
import {
  areaOf,
  type AreaResult,
  type Assessment,
  type Gap,
  type JourneyResult,
  type MustCounts,
  type Result,
  type Standing,
} from './model.js';
import { assessRow, type AssessedRow } from './standing.js';

/** `lacks` holds the services that the device is declared to be without. */
export function assessDut(
  journeys: readonly Pick<JourneyResult, 'id' | 'checks'>[],
  lacks: readonly string[],
  { requirements, listings, whyAbsent }: Catalogue,
): Assessment {
  const checksByRow = groupBy(
    journeys.flatMap(({ id, checks }) => checks.map((check) => ({ ...check, journey: id }))),
    ({ requirement }) => requirement,
  );
  // A failed set-up step can bring in a row that no journey lists.
  const levels = new Map(requirements.map(({ id, level }) => [id, level]));
  for (const [id, [check]] of checksByRow) if (check) levels.set(id, check.level);

  const rows = [...levels].map(([id, level]) => {
    const checks = checksByRow.get(id) ?? [];
    const absent = (listings.get(id) ?? []).filter(
      ({ id: listing, needs }) =>
        !checks.some(({ journey }) => journey === listing) && !needs.some((need) => lacks.includes(need)),
    );
    return assessRow(
      { id, level },
      checks,
      absent.map((journey) => whyAbsent(journey.id)),
    );
  });
  const areas = [...groupBy(rows, ({ id }) => areaOf(id))].map(([name, own]) => areaResult(name, own));
  const result = resultOf(rows);
  return {
    result: result === 'conforms' && !areas.some(isServedGnsi) ? 'incomplete' : result,
    must: mustCounts(rows),
    areas: areas.sort((a, b) => rankOf(a) - rankOf(b) || (a.name < b.name ? -1 : 1)),
    gaps: gapsOf(rows),
    requirements: rows.map(({ id, standing, declared }) => ({ id, standing, ...(declared && { declared }) })),
  };
}

export function isGnsi({ name }: AreaResult): boolean {
  return GNSI_SERVICES.some((service) => service === name);
}

/** Every gNSI service rests on the gRPC login. It is no service, though, so a device cannot conform by it alone. */
export function isLogin({ name }: AreaResult): boolean {
  return name === 'sec';
}

function rankOf(area: AreaResult): number {
  return isGnsi(area) ? 0 : isLogin(area) ? 1 : 2;
}

export function isServedGnsi(area: AreaResult): boolean {
  return isGnsi(area) && area.result !== undefined;
}

function areaResult(name: string, rows: readonly AssessedRow[]): AreaResult {
  const [result, must] = [resultOf(rows), mustCounts(rows)];
  return result === 'conforms' && must.total === 0 ? { name, must } : { name, result, must };
}

function resultOf(rows: readonly AssessedRow[]): Result {
  if (rows.some(({ breaksConformance }) => breaksConformance)) return 'does-not-conform';
  const { total, judged, heldInPart } = mustCounts(rows);
  return judged === total && heldInPart === 0 ? 'conforms' : 'incomplete';
}

function mustCounts(rows: readonly AssessedRow[]): MustCounts {
  const count = (wanted: Standing): number =>
    rows.filter(({ level, standing }) => level === 'MUST' && standing === wanted).length;
  const [heldInPart, failed] = [count('held-in-part'), count('failed')];
  const judged = count('held') + heldInPart + failed;
  return { total: judged + count('not-tried'), judged, heldInPart, failed };
}

function gapsOf(rows: readonly AssessedRow[]): Gap[] {
  const gaps = new Map<string, Gap>();
  for (const { id, causes } of rows.filter(({ level }) => level === 'MUST')) {
    for (const cause of causes) {
      const key = cause.restsOn ?? cause.cause;
      const gap = gaps.get(key) ?? { ...cause, requirements: [] };
      if (!gap.requirements.includes(id)) gap.requirements.push(id);
      gaps.set(key, gap);
    }
  }
  return [...gaps.values()].sort((a, b) => b.requirements.length - a.requirements.length);
}
