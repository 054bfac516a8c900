import { styleText } from 'node:util';
import { differenceText, needText, type Difference, type Differences } from '../results/compare.js';
import { coverageText } from '../results/dut-coverage.js';
import { CAUSE_WORDS, isLeftAsFound, isSoiled, leftAsText, notComparedOf, shiftText } from '../results/left-as.js';
import { journeyMark, tally, untriedIn, type Mark } from '../results/marks.js';
import type { DutResult, Finding, Gap, JourneyResult, Report, ReportedRequirement, Result } from '../results/model.js';
import { groupBy } from '../support/collections.js';
import { counted, printable } from '../support/text.js';
import { inSeconds } from '../support/time.js';
import { gapAreas, headlineOf, judgedText, resultWords } from './conclusions.js';
import { placeOf, problemsOf, type Problem } from './problems.js';
import { checksOf, consentsText, leftoverPlace, leftoversOf } from './wording.js';

type Style = Parameters<typeof styleText>[0];

const MAX_FINDINGS_SHOWN = 3;
const MAX_GAPS_SHOWN = 12;
const RESULT_STYLES: Record<Result, Style> = { conforms: 'green', incomplete: 'yellow', 'does-not-conform': 'red' };
const STYLES: Record<Mark, Style> = {
  pass: 'green',
  partial: 'yellow',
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

function badge(mark: Mark, width = 0): string {
  return styled(STYLES[mark], mark.toUpperCase().padEnd(width));
}

/** `position` is how far this DUT has come, such as "3/94". */
export function progressLine(dut: string, position: string, result: JourneyResult): string {
  const { id, title, verdict, checks, durationMs } = result;
  const [untried] = untriedIn(checks);
  const summary = [tally(checks), inSeconds(durationMs), ...(untried ? [`not tried: ${untried.reason ?? ''}`] : [])];
  const detail = verdict === 'skip' ? skipReason(result) : summary.join('; ');
  return `${badge(journeyMark(result), 8)} ${printable(dut)} ${styled('gray', position)}  ${id}  ${title} ${styled('gray', `(${printable(detail)})`)}`;
}

/** The failures, warnings and errors. */
export function describeProblems(
  duts: readonly Problem['dut'][],
  requirements: readonly ReportedRequirement[],
): string[] {
  return problemsOf(duts).flatMap((problem) => {
    const { check, verdict, cause = '' } = problem;
    const place = printable(placeOf(problem));
    if (!check) return ['', `${badge(verdict)} on ${place}`, field('cause', cause)];
    if (verdict === 'known') return [];
    const { statement = '', source = '' } = requirements.find(({ id }) => id === check.requirement) ?? {};
    const heading = `${badge(verdict)} ${styled('bold', printable(check.requirement))} (${check.level}) on ${place}`;
    return ['', heading, field('requirement', statement), field('source', source), ...comparisons(problem)];
  });
}

export function describeReport(report: Report): string[] {
  const { duts, requirements, complete, result } = report;
  const interruption = complete ? [] : [styled('yellow', 'The run was interrupted, so its reports are incomplete.')];
  return [
    ...describeProblems(duts, requirements),
    ...duts.flatMap(describeSkips),
    ...duts.flatMap((dut) => [...describeGaps(dut), ...describeAreas(dut)]),
    ...duts.flatMap((dut) => [...describeLeftovers(dut), ...describeFingerprint(dut)]),
    '',
    ...duts.flatMap((dut) => summaryLines(report, dut)),
    ...(duts.length === 1 ? [] : [styled(RESULT_STYLES[result], printable(headlineOf(report)))]),
    ...interruption,
  ];
}

export function describeDifferences({ regressions, fixes, needConsent = [] }: Differences): string[] {
  const line = (difference: Difference): string => `  ${printable(differenceText(difference))}`;
  return [
    counted(regressions.length, 'regression'),
    ...regressions.map(line),
    `${fixes.length} fixed`,
    ...fixes.map(line),
    ...needConsent.flatMap((need) => [
      needText(need),
      ...[...groupBy(need.checks, ({ dut, journey }) => `${dut}, ${journey}`)].map(
        ([place, checks]) => `  ${printable(`${place}: ${checks.map(({ requirement }) => requirement).join(', ')}`)}`,
      ),
    ]),
  ];
}

function comparisons({ misses }: Problem): string[] {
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

function describeAreas(dut: DutResult): string[] {
  const rows = dut.areas.map((area) => ({ area, name: printable(area.name), words: resultWords(dut, area) }));
  const nameWidth = Math.max(...rows.map(({ name }) => name.length));
  const wordsWidth = Math.max(...rows.map(({ words }) => words.length));
  const lines = rows.map(({ area: { result, must }, name, words }) => {
    const text = result
      ? `${styled(RESULT_STYLES[result], words.padEnd(wordsWidth))}  ${judgedText(must)}`
      : styled('gray', words);
    return `  ${name.padEnd(nameWidth)}  ${text}`;
  });
  return ['', `Areas of ${printable(dut.name)}:`, ...lines];
}

export function gapLine(gap: Gap): string {
  const count = String(gap.requirements.length).padStart(5);
  return `${count}  ${printable(gap.cause)} ${styled('gray', `(${printable(gapAreas(gap))})`)}`;
}

function describeGaps({ name, gaps }: DutResult): string[] {
  if (gaps.length === 0) return [];
  const lines = gaps.slice(0, MAX_GAPS_SHOWN).map(gapLine);
  const hidden = gaps.length - lines.length;
  return [
    '',
    `MUST rows still open on ${printable(name)}, by cause:`,
    ...lines,
    ...(hidden > 0 ? [`       and ${counted(hidden, 'more cause')} in the reports`] : []),
  ];
}

/** Those that leave no MUST row open, and so are not among the gaps. */
function describeSkips({ name, journeys, gaps }: DutResult): string[] {
  const isGap = ({ reason, restsOn }: Finding): boolean =>
    gaps.some((gap) => (gap.restsOn ?? gap.cause) === (restsOn ?? reason));
  const skipped = journeys.filter(({ verdict, checks }) => verdict === 'skip' && !checks.some(isGap));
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
  const canRetry = !dut.disposable && dut.journeys.some(({ leftBehind }) => leftBehind.some(({ error }) => error));
  return [
    '',
    styled('yellow', `Left behind on ${printable(leftoverPlace(dut))}:`),
    ...leftovers.map((text) => `  ${printable(text)}`),
    ...(canRetry ? ['  "gnsi-conformance restore TESTBED" tries again.'] : []),
  ];
}

function describeFingerprint(dut: DutResult): string[] {
  const section = (heading: string, lines: readonly string[]): string[] =>
    lines.length > 0 ? ['', printable(heading), ...lines.map((line) => `  ${printable(line)}`)] : [];
  return [
    ...[...groupBy(dut.fingerprint?.differences ?? [], ({ cause }) => CAUSE_WORDS[cause])].flatMap(([cause, group]) =>
      section(
        `Changed on ${dut.name} (${cause}):`,
        group.map((one) => `${one.what}: ${shiftText(one)}`),
      ),
    ),
    ...section(`Not compared on ${dut.name}:`, notComparedOf(dut)),
  ];
}

function summaryLines(report: Report, dut: DutResult): string[] {
  const { result, journeys, coverage } = dut;
  const extent = `${counted(journeys.length, 'journey')}; checks: ${tally(checksOf(journeys))}`;
  const leftAs = leftAsText(dut);
  return [
    styled(RESULT_STYLES[result], printable(headlineOf({ duts: [dut] }))),
    styled('gray', `  ${extent}; consents: ${printable(consentsText(report, dut))}`),
    styled('gray', `  verified: ${coverageText(coverage)}`),
    ...(leftAs ? [styled(isSoiled(dut) ? 'red' : isLeftAsFound(dut) ? 'gray' : 'yellow', `  device: ${leftAs}`)] : []),
  ];
}

function field(label: string, text: string): string {
  return `  ${styled('gray', label.padEnd(12))}${printable(text)}`;
}
