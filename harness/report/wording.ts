// How all formats speak of a report.
import type { LeftBehind } from '../safety/changes.js';
import { groupBy } from '../support/collections.js';
import {
  isMiss,
  worstFirst,
  type CheckResult,
  type DutResult,
  type Finding,
  type JourneyResult,
  type Report,
  type Verdict,
} from './model.js';

const NONCONFORMING: Partial<Record<Verdict, string>> = {
  fail: 'does not conform',
  error: 'could not be judged in full',
  skip: 'was not judged: every check was skipped',
};

export function conclusionOf({ verdict, journeys }: DutResult): string {
  const hasDeviations = checksOf(journeys).some((check) => check.verdict === 'known');
  return NONCONFORMING[verdict] ?? (hasDeviations ? 'conforms, but for declared deviations' : 'conforms');
}

export function headlineOf({ duts }: Report): string {
  const [only, ...others] = duts;
  if (only && others.length === 0) return `${only.name} ${conclusionOf(only)}`;
  return `${duts.filter(({ verdict }) => !(verdict in NONCONFORMING)).length} of ${duts.length} devices conform`;
}

export function deviceText({ device: { vendor, model, software }, platform }: DutResult): string {
  return [[vendor, model].filter(Boolean).join(' ') || `platform ${platform}`, software && `software ${software}`]
    .filter(Boolean)
    .join(', ');
}

function areaOf({ id }: JourneyResult): string {
  return id.replace(/-.*/, '').toLowerCase();
}

export function areaNames({ duts }: Report): string[] {
  return [...new Set(duts.flatMap(({ journeys }) => journeys.map(areaOf)))].sort();
}

export function journeysIn({ journeys }: DutResult, area: string): JourneyResult[] {
  return journeys.filter((journey) => areaOf(journey) === area);
}

export function checksOf(journeys: readonly JourneyResult[]): CheckResult[] {
  return journeys.flatMap(({ checks }) => checks);
}

export function findingText({ subject, expected, actual, reason }: Finding): string {
  const comparison = expected === undefined ? actual : `expected ${expected}, actual ${actual ?? ''}`;
  return [subject, comparison ?? reason].filter((part) => part !== undefined).join(': ');
}

export function leftoverText({ description, error }: LeftBehind): string {
  return error ? `${description}. The undo failed: ${error}` : description;
}

export function optionFlags({ reading, strict, slow, allow }: Report['options']): string[] {
  return [
    ...(reading === 'spec' ? [] : ['--reading', reading]),
    ...(strict ? ['--strict'] : []),
    ...(slow ? ['--slow'] : []),
    ...(allow.length > 0 ? ['--allow', allow.join(',')] : []),
  ];
}

/** For a POSIX shell. */
export function rerunCommand({ testbed, options }: Report, dut: string, journey: string): string {
  const path = testbed?.replace(/^-/, './-');
  const words = [
    'gnsi-conformance',
    'run',
    ...(path === undefined ? [] : [path, `--dut=${dut}`]),
    '--journey',
    journey,
    ...optionFlags(options),
  ];
  return words.map((word) => (/^[\w@%+=:,./-]+$/.test(word) ? word : `'${word.replaceAll("'", `'\\''`)}'`)).join(' ');
}

/** What a reader has to act on: each miss, and each cause of errors once for all the journeys that it stopped. */
export interface Problem {
  verdict: Verdict;
  dut: Pick<DutResult, 'name' | 'journeys'>;
  journeys: [JourneyResult, ...JourneyResult[]];
  check?: CheckResult;
  cause?: string;
}

export function problemsOf(duts: readonly Problem['dut'][]): Problem[] {
  const problems = duts.flatMap((dut): Problem[] => {
    const misses = dut.journeys.flatMap((journey) =>
      journey.checks
        .filter((check) => isMiss(check) || check.verdict === 'known')
        .map((check): Problem => ({ verdict: check.verdict, dut, journeys: [journey], check })),
    );
    const errors = dut.journeys.flatMap((journey) => causesOf(journey).map((cause) => ({ cause, journey })));
    const byCause = [...groupBy(errors, ({ cause }) => cause)];
    return [
      ...misses,
      ...byCause.map(([cause, group]): Problem => ({
        verdict: 'error',
        dut,
        cause,
        journeys: group.map(({ journey }) => journey) as Problem['journeys'],
      })),
    ];
  });
  return worstFirst(problems);
}

export function placeOf({ dut, journeys }: Problem): string {
  return `${dut.name}, ${journeys.length > 1 ? `${journeys.length} journeys` : journeys[0].id}`;
}

function causesOf({ checks }: JourneyResult): string[] {
  const errors = checks.flatMap(({ findings }) => findings).filter(({ verdict }) => verdict === 'error');
  return [...new Set(errors.map(({ reason }) => reason ?? ''))];
}

export function leftoversOf({ journeys }: DutResult): string[] {
  return [...new Set(journeys.flatMap(({ leftBehind }) => leftBehind.map(leftoverText)))];
}
