import { readdirSync } from 'node:fs';
import { basename, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { UsageError } from '../support/errors.js';
import { memoized } from '../support/memo.js';
import { CODE_EXTENSION, CODE_ROOT } from '../support/package.js';
import { matchesPattern } from '../support/patterns.js';
import { suggestion } from '../support/suggest.js';
import type { Journey } from './journey.js';
import type { Requirement } from './requirement.js';

const SUFFIX = `.journey${CODE_EXTENSION}`;

/** A journey's file is named after its id, so one can be chosen without loading the others. */
const journeyFiles = memoized((): readonly { id: string; path: string }[] => {
  const root = join(CODE_ROOT, 'tests');
  return readdirSync(root, { recursive: true, encoding: 'utf8' })
    .filter((path) => path.endsWith(SUFFIX))
    .map((path) => ({ id: basename(path, SUFFIX), path: join(root, path) }))
    .sort((a, b) => a.id.localeCompare(b.id, 'en', { numeric: true }));
});

export function isBuiltIn(id: string): boolean {
  return journeyFiles().some((file) => file.id === id.toLowerCase());
}

/** The built-in and own journeys that match any of the patterns, in running order. Each pattern has to match. */
export async function selectJourneys(patterns: readonly string[], own: readonly Journey[] = []): Promise<Journey[]> {
  const files = journeyFiles();
  const ids = [...files, ...own].map(({ id }) => id);
  for (const pattern of patterns) {
    if (ids.some((id) => matchesPattern(pattern, id))) continue;
    const cure = suggestion(pattern, ids, '"gnsi-conformance list" shows them all.');
    throw new UsageError(`No journey matches "${pattern}". ${cure}`);
  }
  const isChosen = ({ id }: { id: string }): boolean => patterns.some((pattern) => matchesPattern(pattern, id));
  const builtIn = await Promise.all(
    files
      .filter(isChosen)
      .map(async ({ path }) => ((await import(pathToFileURL(path).href)) as { default: Journey }).default),
  );
  const turnOf = ({ runs, judgesPresence }: Journey): number =>
    judgesPresence ? -2 : runs === 'first' ? -1 : runs === 'last' ? 1 : 0;
  return [...builtIn, ...own.filter(isChosen)].sort((a, b) => turnOf(a) - turnOf(b));
}

export function allJourneys(own: readonly Journey[] = []): Promise<Journey[]> {
  return selectJourneys(['*'], own);
}

export function requirementsOf(journeys: readonly Journey[]): Requirement[] {
  const byId = new Map(
    journeys.flatMap(({ requirements }) => requirements).map((requirement) => [requirement.id, requirement]),
  );
  return [...byId.values()].sort((a, b) => (a.id < b.id ? -1 : 1));
}
