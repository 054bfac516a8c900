import { styleText } from 'node:util';
import { groupBy } from '../support/collections.js';
import { inSeconds } from '../support/waiting.js';
import { differenceText, type Difference, type Differences } from './compare.js';
import { coverageText } from './dut-coverage.js';
import {
  tally,
  type CheckResult,
  type DutResult,
  type Finding,
  type JourneyResult,
  type Report,
  type Verdict,
} from './model.js';
import { counted, printable } from './text.js';
import { checksOf, conclusionOf, leftoversOf, placeOf, problemsOf } from './wording.js';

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

/** `position` is how far this DUT has come, such as "3/94". */
export function progressLine(dut: string, position: string, result: JourneyResult): string {
  const { id, title, verdict, checks, durationMs } = result;
  const detail = verdict === 'skip' ? skipReason(result) : `${tally(checks)}; ${inSeconds(durationMs)}`;
  return `${badge(verdict, 8)} ${printable(dut)} ${styled('gray', position)}  ${id}  ${title} ${styled('gray', `(${printable(detail)})`)}`;
}

/** The failures, warnings and errors. */
export function describeProblems(
  duts: readonly Pick<DutResult, 'name' | 'journeys'>[],
  requirements: readonly Report['requirements'][number][],
): string[] {
  return problemsOf(duts).flatMap((problem) => {
    const { check, verdict, cause = '' } = problem;
    const place = printable(placeOf(problem));
    if (!check) return ['', `${badge(verdict)} on ${place}`, field('cause', cause)];
    if (verdict === 'known') return [];
    const { statement = '', source = '' } = requirements.find(({ id }) => id === check.requirement) ?? {};
    const heading = `${badge(verdict)} ${styled('bold', printable(check.requirement))} (${check.level}) on ${place}`;
    return ['', heading, field('requirement', statement), field('source', source), ...comparisons(check)];
  });
}

export function describeReport({ duts, requirements, complete }: Report): string[] {
  const interruption = complete ? [] : [styled('yellow', 'The run was interrupted, so its reports are incomplete.')];
  return [
    ...describeProblems(duts, requirements),
    ...duts.flatMap(describeSkips),
    ...duts.flatMap(describeLeftovers),
    '',
    ...duts.flatMap(summaryLines),
    ...interruption,
  ];
}

export function describeDifferences({ regressions, fixes }: Differences): string[] {
  const line = (difference: Difference): string => `  ${printable(differenceText(difference))}`;
  return [
    counted(regressions.length, 'regression'),
    ...regressions.map(line),
    `${fixes.length} fixed`,
    ...fixes.map(line),
  ];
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
    ...(hidden > 0 ? [field('', `and ${hidden} more in the reports`)] : []),
  ];
}

function describeSkips({ name, journeys }: DutResult): string[] {
  const skipped = journeys.filter(({ verdict }) => verdict === 'skip');
  const lines = [...groupBy(skipped, skipReason)].map(
    ([reason, group]) =>
      `  ${group.length > 1 ? `${group.length} journeys` : (group[0]?.id ?? '')}: ${printable(reason)}`,
  );
  return lines.length > 0 ? ['', `Skipped on ${printable(name)}:`, ...lines] : [];
}

function skipReason({ reason, checks }: JourneyResult): string {
  return reason ?? checks[0]?.reason ?? '';
}

function describeLeftovers(dut: DutResult): string[] {
  const leftovers = leftoversOf(dut);
  if (leftovers.length === 0) return [];
  const canRetry = dut.journeys.some(({ leftBehind }) => leftBehind.some(({ error }) => error));
  return [
    '',
    styled('yellow', `Left behind on ${printable(dut.name)}:`),
    ...leftovers.map((text) => `  ${printable(text)}`),
    ...(canRetry ? ['  "gnsi-conformance restore TESTBED" tries again.'] : []),
  ];
}

function summaryLines(dut: DutResult): string[] {
  const { name, verdict, journeys, coverage } = dut;
  return [
    `${printable(name)} ${styled(STYLES[verdict], conclusionOf(dut))} (${counted(journeys.length, 'journey')}; checks: ${tally(checksOf(journeys))})`,
    styled('gray', `  verified: ${coverageText(coverage)}`),
  ];
}

function field(label: string, text: string): string {
  return `  ${styled('gray', label.padEnd(12))}${printable(text)}`;
}
