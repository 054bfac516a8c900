// summary.md, for a pull request or a CI job's summary page.
import type { Difference, Differences } from './compare.js';
import { coverageText } from './dut-coverage.js';
import { tally, worstFirst, worstOf, type DutResult, type Report, type Verdict } from './model.js';
import { counted, printable } from './text.js';
import {
  areaNames,
  checksOf,
  conclusionOf,
  deviceText,
  findingText,
  headlineOf,
  journeysIn,
  leftoversOf,
  optionFlags,
  placeOf,
  problemsOf,
  type Problem,
} from './wording.js';

/** Together they keep it below the 65,536 characters of a GitHub comment. */
const MAX_ROWS = 40;
const MAX_CELL_LENGTH = 240;

const MARKS: Record<Verdict, string> = {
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
  const areas = areaNames(report);
  const dutRow = (dut: DutResult): string[] => [
    dut.name,
    deviceText(dut),
    conclusionOf(dut),
    ...areas.map((area) => markOf(worstOf(journeysIn(dut, area)))),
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
    ...table('', ['DUT', 'Device', 'Result', ...areas, 'Checks', 'Verified'], worstFirst(duts).map(dutRow)),
    ...(differences
      ? [
          `Against the baseline: ${counted(differences.regressions.length, 'regression')}, ${differences.fixes.length} fixed.`,
        ]
      : []),
    ...table('Regressions', ['Where', 'Requirement', 'Was', 'Now'], differences?.regressions.map(differenceRow) ?? []),
    ...table('Problems', ['Verdict', 'Where', 'Requirement', 'Detail'], problemsOf(duts).map(problemRow)),
    ...table(
      'Left behind',
      ['DUT', 'What'],
      duts.flatMap((dut) => leftoversOf(dut).map((text) => [dut.name, text])),
    ),
    `${escaped(['gnsi-conformance', suiteVersion, ...optionFlags(options)].join(' '))}\n`,
  ].join('\n\n');
}

function markOf(verdict: Verdict): string {
  return `${MARKS[verdict]} ${verdict}`;
}

function table(heading: string, columns: readonly string[], rows: readonly string[][]): string[] {
  if (rows.length === 0) return [];
  const line = (cells: readonly string[]): string => `| ${cells.join(' | ')} |`;
  const shortened = (cell: string): string =>
    cell.length > MAX_CELL_LENGTH ? `${cell.slice(0, MAX_CELL_LENGTH)}...` : cell;
  const body = rows.slice(0, MAX_ROWS).map((cells) => line(cells.map(shortened).map(escaped)));
  return [
    ...(heading ? [`### ${heading}`] : []),
    [line(columns.map(escaped)), line(columns.map(() => '---')), ...body].join('\n'),
    ...(rows.length > MAX_ROWS ? [`... and ${rows.length - MAX_ROWS} more in report.html.`] : []),
  ];
}

/** No markup, and no link, mention or issue reference: an empty comment breaks those up without showing. */
function escaped(text: string): string {
  return printable(text)
    .replace(/[&<>]/g, (character) => `&#${character.charCodeAt(0)};`)
    .replace(/[\\`*_[\]|~$]/g, '\\$&')
    .replace(/@|(?<!&)#|:(?=\/\/)|\bwww(?=\.)/gi, '$&<!---->');
}
