import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { Requirement } from '../judging/requirement.js';
import { UsageError } from '../support/errors.js';
import { memoized } from '../support/memo.js';
import { CODE_EXTENSION, CODE_ROOT } from '../support/package.js';
import { matchesPattern } from '../support/patterns.js';
import { suggestion } from '../support/suggest.js';
import type { Journey, Outline } from './journey.js';

const SUFFIX = `.journey${CODE_EXTENSION}`;

/** A journey's file is named after its id, so one can be chosen without loading the others. */
const journeyFiles = memoized((): readonly { id: string; path: string }[] => {
  const root = join(CODE_ROOT, 'tests');
  return readdirSync(root, { recursive: true, encoding: 'utf8' })
    .filter((path) => path.endsWith(SUFFIX))
    .map((path) => ({ id: basename(path, SUFFIX), path: join(root, path) }))
    .sort((a, b) => a.id.localeCompare(b.id, 'en', { numeric: true }));
});

export const OUTLINES_FILE = join(CODE_ROOT, 'tests', 'outlines.json');

const storedOutlines = memoized((): readonly Outline[] | undefined =>
  existsSync(OUTLINES_FILE) ? (JSON.parse(readFileSync(OUTLINES_FILE, 'utf8')) as Outline[]) : undefined,
);

export function isBuiltIn(id: string): boolean {
  return journeyFiles().some((file) => file.id === id.toLowerCase());
}

/** The built-in and own journeys that match any of the patterns, in running order. Each pattern has to match. */
export async function selectJourneys(patterns: readonly string[], own: readonly Journey[] = []): Promise<Journey[]> {
  const isChosen = chooser(patterns, own);
  const builtIn = await Promise.all(
    journeyFiles()
      .filter(isChosen)
      .map(async ({ path }) => ((await import(pathToFileURL(path).href)) as { default: Journey }).default),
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
