// What MUST rows need beyond their journey's start. `doctor` foretells a run from this, and no run reads it.
import type { Requirement } from '../judging/requirement.js';
import { matchesPattern } from '../support/patterns.js';
import { allFolders } from './catalog.js';
import type { JourneyContext } from './journey.js';

/** What a journey gets, so that its predicates can be used as they are. `changes` refuses every change. */
export interface Prospect extends JourneyContext {
  /** For what only a change could tell. The text goes on from "The count assumes that". */
  assume: (text: string) => void;
}

/** Only reads. Throws the skip that a run would meet. */
export type Need = (prospect: Prospect) => unknown;

/** One line of an area's table, which is the default export of tests/<area>/needs.ts. As in a run, the first obstacle counts. */
export interface Want {
  need: Need;
  /** Ids or globs. Default: each journey that lists one of `rows`. */
  journeys?: readonly string[];
  /** Default: all that those journeys list. */
  rows?: readonly Requirement[];
  except?: readonly Requirement[];
  /** Without it, the journey still judges a part of each row. */
  inPart?: true;
}

export async function allWants(): Promise<Want[]> {
  const wantsIn = async (area: string): Promise<Want[]> =>
    ((await import(`../../tests/${area}/needs.ts`)) as { default: Want[] }).default;
  return (await Promise.all(allFolders().map(wantsIn))).flat();
}

export function concerns({ journeys, rows, except = [] }: Want, journey: string, row: Requirement): boolean {
  const isRow = ({ id }: Requirement): boolean => id === row.id;
  return (
    (journeys?.some((pattern) => matchesPattern(pattern, journey)) ?? true) &&
    (rows?.some(isRow) ?? true) &&
    !except.some(isRow)
  );
}
