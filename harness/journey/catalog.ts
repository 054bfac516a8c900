import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import type { Requirement } from '../judging/requirement.js';
import { UsageError } from '../support/errors.js';
import { memoized } from '../support/memo.js';
import { DIST_ROOT, IS_BUILT, PACKAGE_ROOT } from '../support/package.js';
import { matchesPattern } from '../support/patterns.js';
import { suggestion } from '../support/suggest.js';
import type { Journey, Outline } from './journey.js';

const SUFFIX = '.journey.ts';

export const OUTLINES_FILE = join(DIST_ROOT, 'outlines.json');

const storedOutlines = memoized((): readonly Outline[] | undefined =>
  IS_BUILT && existsSync(OUTLINES_FILE) ? (JSON.parse(readFileSync(OUTLINES_FILE, 'utf8')) as Outline[]) : undefined,
);

/** A journey's file is named after its id in lower case, so one can be chosen without loading the others. */
const journeyFiles = memoized((): readonly { id: string; area: string }[] => {
  const ids =
    storedOutlines()?.map(({ id }) => id.toLowerCase()) ??
    readdirSync(join(PACKAGE_ROOT, 'tests'), { recursive: true, encoding: 'utf8' }).flatMap((path) =>
      path.endsWith(SUFFIX) ? basename(path, SUFFIX) : [],
    );
  // A collator would take longer to load than all of this takes.
  const rank = (id: string): string => id.replace(/\d+/g, (digits) => digits.padStart(4, '0'));
  return ids.sort((a, b) => (rank(a) < rank(b) ? -1 : 1)).map((id) => ({ id, area: id.replace(/-.*/, '') }));
});

/** The folder of a built-in journey under tests/. */
export function folderOf(id: string): string | undefined {
  return journeyFiles().find((file) => file.id === id.toLowerCase())?.area;
}

export function allFolders(): string[] {
  return [...new Set(journeyFiles().map(({ area }) => area))];
}

/** The built-in and own journeys that match any of the patterns, in running order. Each pattern has to match. */
export async function selectJourneys(patterns: readonly string[], own: readonly Journey[] = []): Promise<Journey[]> {
  const isChosen = chooser(patterns, own);
  const builtIn = await Promise.all(
    journeyFiles()
      .filter(isChosen)
      .map(
        async ({ area, id }) =>
          ((await import(`../../tests/${area}/${id}.journey.ts`)) as { default: Journey }).default,
      ),
  );
  return inRunningOrder([...builtIn, ...own.filter(isChosen)]);
}

/** Like `selectJourneys`, for a caller that runs none. A build has the outlines on file, which spares loading any code. */
export async function selectOutlines(patterns: readonly string[], own: readonly Journey[] = []): Promise<Outline[]> {
  const builtIn = storedOutlines();
  if (!builtIn) return selectJourneys(patterns, own);
  return inRunningOrder([...builtIn, ...own].filter(chooser(patterns, own)));
}

export function allOutlines(own: readonly Journey[] = []): Promise<Outline[]> {
  return selectOutlines(['*'], own);
}

function chooser(patterns: readonly string[], own: readonly Journey[]): (journey: { id: string }) => boolean {
  const ids = [...journeyFiles(), ...own].map(({ id }) => id);
  for (const pattern of patterns) {
    if (ids.some((id) => matchesPattern(pattern, id))) continue;
    const cure = suggestion(pattern, ids, '"gnsi-conformance list" shows them all.');
    throw new UsageError(`No journey matches "${pattern}". ${cure}`);
  }
  return ({ id }) => patterns.some((pattern) => matchesPattern(pattern, id));
}

function inRunningOrder<T extends Outline>(journeys: T[]): T[] {
  const turnOf = ({ runs, judgesPresence }: Outline): number =>
    judgesPresence ? -2 : runs === 'first' ? -1 : runs === 'last' ? 1 : 0;
  return journeys.sort((a, b) => turnOf(a) - turnOf(b));
}

export function allJourneys(own: readonly Journey[] = []): Promise<Journey[]> {
  return selectJourneys(['*'], own);
}

export function requirementsOf(journeys: readonly Outline[]): Requirement[] {
  const byId = new Map(
    journeys.flatMap(({ requirements }) => requirements).map((requirement) => [requirement.id, requirement]),
  );
  return [...byId.values()].sort((a, b) => (a.id < b.id ? -1 : 1));
}
