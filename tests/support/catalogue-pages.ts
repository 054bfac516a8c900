// The pages of docs/ that are made from the catalogue.
import { requirementsOf } from '../../harness/journey/catalog.js';
import { flagsOf, type Journey } from '../../harness/journey/journey.js';
import type { Requirement } from '../../harness/judging/requirement.js';
import { groupBy } from '../../harness/support/collections.js';

const NOTICE = '<!-- Made from the catalogue by `npm run generate`. -->';

const code = (text: string) => `\`${text}\``;
const row = (cells: string[]) => `| ${cells.map((cell) => cell.replaceAll('|', '\\|')).join(' | ')} |`;

/** One table for each area, which is the first word of an id. */
function page<T extends { id: string }>(
  head: string,
  columns: string[],
  items: readonly T[],
  cellsOf: (item: T) => string[],
) {
  const sections = [...groupBy(items, ({ id }) => id.toLowerCase().replace(/[-.].*/, ''))]
    .sort(([a], [b]) => (a < b ? -1 : 1))
    .map(([area, members]) =>
      [`## ${area}\n`, ...[columns, columns.map(() => '---'), ...members.map(cellsOf)].map(row)].join('\n'),
    );
  return `${[NOTICE, head, ...sections].join('\n\n')}\n`;
}

export function journeysPage(journeys: Journey[]) {
  return page(
    `# Journeys

There are ${journeys.length}. \`gnsi-conformance explain ID\` lists the [requirements](requirements.md) of one. A journey is skipped
without what it needs, and a part of one may need more.`,
    ['Journey', 'Title', 'Needs', 'Requirements'],
    journeys.toSorted((a, b) => a.id.localeCompare(b.id, 'en', { numeric: true })),
    (journey) => [
      journey.id,
      journey.title,
      [...journey.needs, ...flagsOf(journey).map(code)].join(', '),
      `${journey.requirements.length}`,
    ],
  );
}

export function requirementsPage(journeys: Journey[]) {
  const requirements = requirementsOf(journeys);
  return page(
    `# Requirements

There are ${requirements.length}. A missed MUST is \`fail\` and a missed SHOULD \`warn\`. MAY and OPEN rows are only observed; OPEN
means that the sources are silent or [disagree](rulings.md). \`gnsi-conformance explain ID\` names the journeys that judge one.`,
    ['Requirement', 'Level', 'Statement', 'Source'],
    requirements,
    ({ id, level, statement, source }) => [code(id), level, statement, source],
  );
}

export function rulingsPage(journeys: Journey[]) {
  const textOf = ({ ruling, planStatement }: Requirement) =>
    [ruling, planStatement && `Under \`--reading plan\`, a MUST: ${planStatement}`].filter(Boolean).join(' ');
  const rulings = [...groupBy(requirementsOf(journeys).filter(textOf), textOf)].map(([text, rows]) => ({
    id: rows[0]!.id,
    text,
    rows,
  }));
  return page(
    `# Rulings

How a [requirement](requirements.md) is judged where its sources are unclear or disagree. "The plan" and "the Go test" are
those of openconfig/featureprofiles; [Readings](command-line.md#readings) tells which source outranks which.`,
    ['Requirements', 'Ruling'],
    rulings,
    ({ rows, text }) => [rows.map(({ id, level }) => `${code(id)} (${level})`).join(', '), text],
  );
}
