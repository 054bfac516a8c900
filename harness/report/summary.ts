// summary.md, for a pull request or a CI job's summary page.
import { needText, type Difference, type Differences } from '../results/compare.js';
import { coverageText } from '../results/dut-coverage.js';
import { DIFFERENCE_COLUMNS, differenceRows, isLeftAsFound, leftAsText, notComparedOf } from '../results/left-as.js';
import { tally } from '../results/marks.js';
import type { AreaResult, DutResult, Report, Result, Verdict } from '../results/model.js';
import { counted, printable } from '../support/text.js';
import {
  areaNames,
  gapAreas,
  headlineOf,
  judgedFraction,
  judgedText,
  resultWords,
  sharedGaps,
  worstDutsFirst,
} from './conclusions.js';
import { placeOf, problemsOf, type Problem } from './problems.js';
import { checksOf, consentsText, deviceText, findingText, leftoverPlace, leftoversOf, optionFlags } from './wording.js';

/** They keep a table short, and the whole below the 65,536 characters of a GitHub comment. */
const MAX_TABLE_LENGTH = 10_000;
const MAX_ROWS = 40;
const MAX_CELL_LENGTH = 240;

const RESULT_SIGNS: Record<Result, string> = { conforms: '✅', incomplete: '🟡', 'does-not-conform': '❌' };
const SIGNS: Record<Verdict, string> = {
  pass: '✅',
  fail: '❌',
  error: '⚠️',
  warn: '🟡',
  known: '🔵',
  observed: '➖',
  skip: '⏭️',
};

export function summaryMarkdown(report: Report, differences?: Differences): string {
  const { duts, complete, suiteVersion, options } = report;

  const dutRow = (dut: DutResult): string[] => [
    dut.name,
    deviceText(dut),
    resultText(dut),
    judgedText(dut.must),
    consentsText(report, dut),
    tally(checksOf(dut.journeys)),
    coverageText(dut.coverage),
  ];
  const problemRow = (problem: Problem): string[] => [
    markOf(problem.verdict),
    placeOf(problem),
    problem.check?.requirement ?? '',
    problem.check ? findingText(problem.check) : (problem.cause ?? ''),
  ];
  const differenceRow = ({ dut, journey, requirement, before, after }: Difference): string[] => [
    `${dut}, ${journey}`,
    requirement,
    before,
    after,
  ];

  return [
    `## gNSI conformance: ${escaped(headlineOf(report))}`,
    ...(complete ? [] : ['**Incomplete:** the run was interrupted.']),
    ...table(
      '',
      ['DUT', 'Device', 'Result', 'Extent', 'Consents', 'Checks', 'Verified'],
      worstDutsFirst(duts).map(dutRow),
    ),
    ...areaTable(report),
    ...(differences
      ? [
          `Against the baseline: ${counted(differences.regressions.length, 'regression')}, ${differences.fixes.length} fixed.`,
        ]
      : []),
    ...table('Regressions', ['Where', 'Requirement', 'Was', 'Now'], differences?.regressions.map(differenceRow) ?? []),
    ...table(
      'Now behind a consent',
      ['What', 'Journeys'],
      differences?.needConsent?.map((need) => [
        needText(need),
        [...new Set(need.checks.map(({ journey }) => journey))].join(', '),
      ]) ?? [],
    ),
    ...table('Problems', ['Verdict', 'Where', 'Requirement', 'Detail'], problemsOf(duts).map(problemRow)),
    ...table(
      'MUST rows still open',
      ['Rows', 'Cause', 'Areas', 'On'],
      sharedGaps(duts).map(({ gap, names }) => [
        String(gap.requirements.length),
        gap.cause,
        gapAreas(gap),
        names.join(', '),
      ]),
    ),
    ...table(
      'Left behind',
      ['DUT', 'What'],
      duts.flatMap((dut) => leftoversOf(dut).map((text) => [leftoverPlace(dut), text])),
    ),
    ...fingerprintTables(duts),
    `${escaped(['gnsi-conformance', suiteVersion, ...optionFlags(options)].join(' '))}\n`,
  ].join('\n\n');
}

function fingerprintTables(duts: readonly DutResult[]): string[] {
  const ordered = duts.toSorted((a, b) => Number(isLeftAsFound(a)) - Number(isLeftAsFound(b)));
  const states = ordered.flatMap((dut) => (dut.fingerprint ? [[dut.name, leftAsText(dut) ?? '']] : []));
  return [
    ...table('After the run', ['DUT', 'State'], states),
    ...table('', DIFFERENCE_COLUMNS, differenceRows(duts)),
    ...table(
      '',
      ['DUT', 'Not compared'],
      ordered.flatMap((dut) => notComparedOf(dut).map((text) => [dut.name, text])),
    ),
  ];
}

function resultText(dut: DutResult, area?: AreaResult): string {
  const { result } = area ?? dut;
  return `${result ? RESULT_SIGNS[result] : '➖'} ${resultWords(dut, area)}`;
}

/** A row for each area of one DUT, or for each DUT of several. */
function areaTable(report: Report): string[] {
  const [only, ...others] = report.duts;
  if (only && others.length === 0) {
    const rows = only.areas.map((area) => [
      area.name,
      resultText(only, area),
      area.result ? judgedText(area.must) : '',
    ]);
    return table('Areas', ['Area', 'Result', 'Extent'], rows);
  }
  const names = areaNames(report);
  const cell = (dut: DutResult, name: string): string => {
    const area = dut.areas.find((candidate) => candidate.name === name);
    if (!area) return '';
    return area.result ? `${resultText(dut, area)} (${judgedFraction(area.must)})` : resultText(dut, area);
  };
  const rows = worstDutsFirst(report.duts).map((dut) => [dut.name, ...names.map((name) => cell(dut, name))]);
  return table('Areas, with the MUST rows judged', ['DUT', ...names], rows);
}

function markOf(verdict: Verdict): string {
  return `${SIGNS[verdict]} ${verdict}`;
}

function table(heading: string, columns: readonly string[], rows: readonly string[][]): string[] {
  if (rows.length === 0) return [];
  const line = (cells: readonly string[]): string => `| ${cells.join(' | ')} |`;
  const shortened = (cell: string): string =>
    cell.length > MAX_CELL_LENGTH ? `${cell.slice(0, MAX_CELL_LENGTH)}...` : cell;
  const lines = rows.slice(0, MAX_ROWS).map((cells) => line(cells.map(shortened).map(escaped)));
  const body = lines.filter((_, index) => lines.slice(0, index + 1).join('\n').length <= MAX_TABLE_LENGTH);
  return [
    ...(heading ? [`### ${heading}`] : []),
    [line(columns.map(escaped)), line(columns.map(() => '---')), ...body].join('\n'),
    ...(rows.length > body.length ? [`... and ${rows.length - body.length} more in report.html.`] : []),
  ];
}

/** No markup, and no link, mention or issue reference: an empty comment breaks those up without showing. */
export function escaped(text: string): string {
  return printable(text)
    .replace(/[&<>]/g, (character) => `&#${character.charCodeAt(0)};`)
    .replace(/[\\`*_[\]|~$]/g, '\\$&')
    .replace(/@|(?<!&)#|:(?=\/\/)|\bwww(?=\.)/gi, '$&<!---->');
}
