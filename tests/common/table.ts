// A row that is judged over many cases names each one that is wrong, and sums up the others.
import { counted } from '../../harness/kit/basics.js';
import type { Checker, Evidence, Requirement } from '../../harness/kit/journey.js';

export interface TableCell {
  /** Its place in the table, with the policy or credential involved, such as "delete of the parent, under rule r1". */
  name: string;
  expected: string;
  actual: string;
  /** By default, whether `actual` is `expected`. */
  held?: boolean;
  on?: Evidence[];
}

/** More would bury the other rows of a report. */
const MAX_NAMED = 12;

/** Returns whether there were cells, and all held. A table without cells is skipped, for the reason given. */
export function judgeTable(
  check: Checker,
  row: Requirement,
  title: string,
  cells: readonly TableCell[],
  ifEmpty = 'none of its cases can be tried on this device',
): boolean {
  if (cells.length === 0) check(row, title).skip(ifEmpty);
  const wrong = cells.filter(({ expected, actual, held }) => !(held ?? actual === expected));
  const right = cells.filter((cell) => !wrong.includes(cell));
  for (const { name, expected, actual, on = [] } of wrong.slice(0, MAX_NAMED)) {
    check(row, `${title}: ${name}`)
      .on(...on)
      .holds(false, expected, actual);
  }
  for (const [group, held] of [
    [wrong.slice(MAX_NAMED), false],
    [right, true],
  ] as const) {
    if (group.length === 0) continue;
    const summary = `${counted(group.length, held ? 'case' : 'more case')} ${held ? 'right' : 'wrong'}`;
    check(row, title)
      .on(...group.flatMap(({ on = [] }) => on))
      .holds(held, 'each case as the table has it', `${summary}: ${group.map(({ name }) => name).join('; ')}`);
  }
  return cells.length > 0 && wrong.length === 0;
}
