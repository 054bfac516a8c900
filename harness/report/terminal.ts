import { styleText } from 'node:util';
import type { LeftBehind } from '../safety/changes.js';
import { inSeconds } from '../support/waiting.js';
import {
  isMiss,
  tally,
  type CheckResult,
  type DutResult,
  type Finding,
  type JourneyResult,
  type Report,
  type Verdict,
} from './model.js';
import { counted, printable } from './text.js';

type Style = Parameters<typeof styleText>[0];

const MAX_FINDINGS_SHOWN = 3;
const STYLES: Record<Verdict, Style> = {
  pass: 'green',
  fail: 'red',
  error: 'magenta',
  warn: 'yellow',
  known: 'cyan',
  observed: 'blue',
  skip: 'gray',
};

export function styled(style: Style, text: string): string {
  return process.stdout.isTTY && process.stdout.hasColors() ? styleText(style, text) : text;
}

function badge(verdict: Verdict, width = 0): string {
  return styled(STYLES[verdict], verdict.toUpperCase().padEnd(width));
}

export function progressLine(dut: string, { id, title, verdict, checks, durationMs, reason }: JourneyResult): string {
  const detail =
    verdict === 'skip' ? (reason ?? checks[0]?.reason ?? '') : `${tally(checks)}; ${inSeconds(durationMs)}`;
  return `${badge(verdict, 8)} ${printable(dut)}  ${id}  ${title} ${styled('gray', `(${printable(detail)})`)}`;
}

/** The failures, warnings and errors of one journey. */
export function describeProblems(
  dut: string,
  journey: JourneyResult,
  requirements: readonly Report['requirements'][number][],
): string[] {
  const place = `${printable(dut)}, ${journey.id}`;
  const misses = journey.checks.filter(isMiss);
  return [
    ...misses.flatMap((check) => {
      const { statement = '', source = '' } = requirements.find(({ id }) => id === check.requirement) ?? {};
      const heading = `${badge(check.verdict)} ${styled('bold', check.requirement)} (${check.level}) on ${place}`;
      return ['', heading, field('requirement', statement), field('source', source), ...comparisons(check)];
    }),
    ...causesOf(journey).flatMap((cause) => ['', `${badge('error')} on ${place}`, field('cause', cause)]),
  ];
}

export function describeReport({ duts, requirements }: Report): string[] {
  return [
    ...duts.flatMap((dut) => problemsOf(dut, requirements)),
    ...duts.flatMap(describeLeftovers),
    '',
    ...duts.map(summaryLine),
  ];
}

/** A device that cannot be reached fails every journey for one cause, which is worth saying once. */
function problemsOf({ name, journeys }: DutResult, requirements: Report['requirements']): string[] {
  const [cause, ...others] = new Set(journeys.map(({ verdict, reason }) => verdict === 'error' && reason));
  if (cause && others.length === 0 && journeys.length > 1) {
    return ['', `${badge('error')} on ${printable(name)}, all ${journeys.length} journeys`, field('cause', cause)];
  }
  return journeys.flatMap((journey) => describeProblems(name, journey, requirements));
}

function causesOf({ checks }: JourneyResult): string[] {
  const errors = checks.flatMap(({ findings }) => findings).filter(({ verdict }) => verdict === 'error');
  return [...new Set(errors.map(({ reason }) => reason ?? ''))];
}

function comparisons({ verdict, findings }: CheckResult): string[] {
  const misses = findings.filter((finding) => finding.verdict === verdict);
  const lines = ({ subject, expected = '', actual = '' }: Finding): string[] => [
    ...(subject ? [field('for', subject)] : []),
    field('expected', expected),
    field('actual', actual),
  ];
  const hidden = misses.length - MAX_FINDINGS_SHOWN;
  return [
    ...misses.slice(0, MAX_FINDINGS_SHOWN).flatMap(lines),
    ...(hidden > 0 ? [field('', `and ${hidden} more in report.json`)] : []),
  ];
}

function describeLeftovers({ name, journeys }: DutResult): string[] {
  const leftovers = journeys.flatMap(({ leftBehind }) => leftBehind);
  if (leftovers.length === 0) return [];
  return [
    '',
    styled('yellow', `Left behind on ${printable(name)}:`),
    ...new Set(leftovers.map((item) => `  ${printable(leftoverText(item))}`)),
    ...(leftovers.some(({ error }) => error) ? ['  "gnsi-conformance restore TESTBED" tries again.'] : []),
  ];
}

export function leftoverText({ description, error }: LeftBehind): string {
  return error ? `${description}. The undo failed: ${error}` : description;
}

function summaryLine({ name, verdict, journeys }: DutResult): string {
  const checks = journeys.flatMap((journey) => journey.checks);
  const conclusions: Partial<Record<Verdict, string>> = {
    fail: 'does not conform',
    error: 'could not be judged in full',
    skip: 'was not judged: every check was skipped',
  };
  const conclusion = styled(STYLES[verdict], conclusions[verdict] ?? 'conforms');
  return `${printable(name)} ${conclusion} (${counted(journeys.length, 'journey')}; checks: ${tally(checks)})`;
}

function field(label: string, text: string): string {
  return `  ${styled('gray', label.padEnd(12))}${printable(text)}`;
}
