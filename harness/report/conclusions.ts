// How all formats speak of results. Only here is "conforms" ever worded.
import { isGnsi, isLogin, isServedGnsi } from '../results/assessment.js';
import {
  areaOf,
  RESULTS,
  worstFirst,
  type AreaResult,
  type DutResult,
  type Gap,
  type MustCounts,
  type Report,
  type Result,
} from '../results/model.js';
import { groupBy } from '../support/collections.js';
import { counted } from '../support/text.js';

const WORDS: Record<Result, string> = {
  conforms: 'conforms',
  incomplete: 'incomplete',
  'does-not-conform': 'does not conform',
};

/** In a word or three. */
export function resultWords(dut: DutResult, area?: AreaResult): string {
  const { result } = area ?? dut;
  const isInScope = (id: string): boolean => !area || areaOf(id) === area.name;
  if (!result) {
    const applies = dut.requirements.some(({ id, standing }) => isInScope(id) && standing !== 'does-not-apply');
    return applies ? 'no MUST row applies' : 'does not apply';
  }
  const failed = new Set(
    dut.journeys.flatMap(({ checks }) =>
      checks.flatMap(({ verdict, requirement }) => (verdict === 'fail' ? requirement : [])),
    ),
  );
  const isUndeclared = dut.requirements.some(
    ({ id, standing, declared }) => isInScope(id) && standing === 'failed' && !declared && failed.has(id),
  );
  return result === 'does-not-conform' && !isUndeclared
    ? `${WORDS[result]}, only in declared deviations`
    : WORDS[result];
}

/** Such as "104 of 158 MUST rows judged, 3 of them only in part". */
export function judgedText({ total, judged, heldInPart, failed }: MustCounts): string {
  return [
    `${judged} of ${counted(total, 'MUST row')} judged`,
    ...(heldInPart > 0 ? [`${heldInPart} of them only in part`] : []),
    ...(failed > 0 ? [`${failed} failed`] : []),
  ].join(', ');
}

/** For a tile or a cell, such as "30/36, 3 in part". */
export function judgedFraction({ total, judged, heldInPart }: MustCounts): string {
  return `${judged}/${total}${heldInPart > 0 ? `, ${heldInPart} in part` : ''}`;
}

export function conclusionOf(dut: DutResult): string {
  const judged = judgedText(dut.must);
  if (dut.result !== 'incomplete') return `${resultWords(dut)}; ${judged}`;
  return `no failure found; ${judged}${dut.areas.some(isServedGnsi) ? '' : ', but no gNSI service applies'}`;
}

/** The headline, without the services that it covers. */
export function claimOf(duts: readonly DutResult[]): string {
  const [only, ...others] = duts;
  if (!only) return 'no device was run';
  if (others.length === 0) return `${only.name}${only.result === 'incomplete' ? ':' : ''} ${conclusionOf(only)}`;
  const count = (wanted: Result): number => duts.filter(({ result }) => result === wanted).length;
  const [failing, incomplete] = [count('does-not-conform'), count('incomplete')];
  return [
    `${count('conforms')} of ${duts.length} devices shown to conform`,
    ...(failing > 0 ? [`${failing} ${failing === 1 ? 'does' : 'do'} not conform`] : []),
    ...(incomplete > 0 ? [`${incomplete} incomplete`] : []),
  ].join('; ');
}

/** The areas in which some MUST row was judged, on each of these DUTs. */
export function scopeOf(duts: readonly DutResult[]): string {
  const isCovered = ({ name }: AreaResult): boolean =>
    duts.every(({ areas }) => areas.some((area) => area.name === name && area.must.judged > 0));
  const covered = duts[0]?.areas.filter(isCovered) ?? [];
  const names = (areas: readonly AreaResult[]): string => areas.map(({ name }) => name).join(', ');
  const gnsi = names(covered.filter(isGnsi));
  const login = gnsi ? covered.find(isLogin) : undefined;
  const others = names(covered.filter((area) => !isGnsi(area) && area !== login));
  return [
    duts.length > 1 ? 'Covers, on every device, ' : 'Covers ',
    gnsi ? `gNSI ${gnsi}` : 'no gNSI service',
    login ? ' and their gRPC logins (sec)' : '',
    others && `${gnsi ? '; also' : ', only'} ${others}`,
  ].join('');
}

export function headlineOf({ duts }: Pick<Report, 'duts'>): string {
  return `${claimOf(duts)}. ${scopeOf(duts)}`;
}

export function worstDutsFirst(duts: readonly DutResult[]): DutResult[] {
  return worstFirst(duts).sort((a, b) => RESULTS.indexOf(a.result) - RESULTS.indexOf(b.result));
}

export function areaNames({ duts }: Report): string[] {
  return [...new Set(duts.flatMap(({ areas }) => areas.map(({ name }) => name)))];
}

/** Such as "authz 12, pathz 11". */
export function gapAreas({ requirements }: Gap): string {
  return [...groupBy(requirements, areaOf)].map(([area, rows]) => `${area} ${rows.length}`).join(', ');
}

/** Each gap once, with the DUTs that have it, and the most rows first. */
export function sharedGaps(duts: readonly DutResult[]): { gap: Gap; names: string[] }[] {
  const all = duts.flatMap(({ name, gaps }) => gaps.map((gap) => ({ name, gap })));
  return [...groupBy(all, ({ gap }) => JSON.stringify(gap)).values()]
    .flatMap((group) => (group[0] ? { gap: group[0].gap, names: group.map(({ name }) => name) } : []))
    .sort((a, b) => b.gap.requirements.length - a.gap.requirements.length);
}
