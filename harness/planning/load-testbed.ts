import { existsSync } from 'node:fs';
import { recipeOf } from '../container/published.js';
import { listModifications } from '../embedded/router-process.js';
import { allOutlines, requirementsOf } from '../journey/catalog.js';
import type { Journey } from '../journey/journey.js';
import { loadOwnJourney, takenId } from '../journey/own-journeys.js';
import { overridden } from '../platforms/built-in/index.js';
import { profileOverridesSchema } from '../platforms/schema.js';
import { UsageError } from '../support/errors.js';
import { matchesPattern } from '../support/patterns.js';
import { suggestion } from '../support/suggest.js';
import { withEnvironment } from '../testbed/environment.js';
import { inlineFiles } from '../testbed/referenced-files.js';
import { testbedSchema, type DutEntry } from '../testbed/schema.js';
import { YamlSource, type KeyPath } from '../testbed/source.js';
import { fitted, validContent } from '../testbed/validate.js';

export interface Testbed {
  duts: { name: string; entry: DutEntry }[];
  /** Absolute paths. */
  journeyFiles: string[];
  ownJourneys: Journey[];
  /** What the environment has put into steps and commands. */
  stepVariables?: string[];
  warnings?: string[];
}

export const EMBEDDED_TESTBED: Testbed = {
  duts: [{ name: 'reference', entry: { embedded: {} } }],
  journeyFiles: [],
  ownJourneys: [],
};

const CONNECTION_KEYS = [
  'host',
  'secondHost',
  'https',
  'username',
  'password',
  'grpc',
  'ssh',
  'console',
  'addressTranslation',
  'jumpHost',
  'netconf',
  'sampling',
  'accounts',
  'container',
] as const;

/** Throws one UsageError that lists the problems, each with file, line, key and cure. */
export async function loadTestbed(path: string): Promise<Testbed> {
  const source = storedSource(path);
  const content = validContent(source, testbedSchema);
  const duts = Object.entries(content.duts).map(([name, entry]) => ({ name, entry }));
  const warnings = [source.warning];
  for (const { name, entry } of duts) {
    const at = ['duts', name];
    warnings.push(includeProfileFile(entry, source, at));
    if (entry.embedded) checkEmbedded(entry, source, at);
    else if (entry.container) checkContainer(entry, source, at);
    else checkRemote(entry, source, at);
  }
  const journeyFiles = (content.journeyFiles ?? []).map((name) => source.resolve(name));
  const testbed = {
    duts,
    journeyFiles,
    ownJourneys: await includeJourneys(journeyFiles, source),
    stepVariables: source.stepVariables,
    warnings: [...new Set(warnings)].filter((warning) => warning !== undefined),
  };
  await checkDeviations(testbed, source);
  await checkModifications(testbed, source);
  source.throwComplaints();
  return testbed;
}

/** Reads nothing else of the testbed, so it needs neither its passwords nor its certificates. */
export async function ownJourneysOf(path: string | undefined): Promise<Journey[]> {
  if (path === undefined) return [];
  const source = storedSource(path);
  const { version, journeyFiles } = Object(source.content()) as Record<string, unknown>;
  const content = withEnvironment({ version, journeyFiles }, source);
  const names = fitted(content, testbedSchema.omit({ duts: true }), source).journeyFiles ?? [];
  const own = await includeJourneys(
    names.map((name) => source.resolve(name)),
    source,
  );
  source.throwComplaints();
  return own;
}

async function includeJourneys(paths: readonly string[], source: YamlSource): Promise<Journey[]> {
  const own: Journey[] = [];
  for (const [index, path] of paths.entries()) {
    try {
      const journey = await loadOwnJourney(path);
      const taken = takenId(journey, await allOutlines(own));
      if (taken) throw new UsageError(`uses the id ${taken}, which is taken. Start your ids with your company's name.`);
      own.push(journey);
    } catch (error) {
      if (!(error instanceof UsageError)) throw error;
      source.complain(['journeyFiles', index], error.message);
    }
  }
  return own;
}

function storedSource(path: string): YamlSource {
  return new YamlSource(path, undefined, { isStored: true });
}

/** Returns the file's warning, if any. */
function includeProfileFile(entry: DutEntry, source: YamlSource, at: KeyPath): string | undefined {
  if (entry.profileFile === undefined) return undefined;
  const path = source.resolve(entry.profileFile);
  if (!existsSync(path)) {
    source.complain([...at, 'profileFile'], `names ${path}, which is no file. Correct the path.`);
    return undefined;
  }
  const file = storedSource(path);
  entry.profile = overridden(validContent(file, profileOverridesSchema), entry.profile);
  source.stepVariables.push(...file.stepVariables);
  return file.warning;
}

function checkContainer(entry: DutEntry, source: YamlSource, at: KeyPath): void {
  for (const key of (['host', 'secondHost', 'jumpHost'] as const).filter((name) => entry[name] !== undefined))
    source.complain(
      [...at, key],
      'cannot be set for a container, which is reached by its published ports. Remove this or "container".',
    );
  const { image, login, describe } = recipeOf(entry);
  if (!image)
    source.complain([...at, 'container', 'image'], 'is missing, and the platform has no public image. Add it.');
  if (!login && !describe) checkLogin(entry, source, at);
  checkAccounts(entry, source, at);
  inlineFiles(entry, source, at);
}

function checkAccounts({ accounts = {}, username, grpc }: DutEntry, source: YamlSource, at: KeyPath): void {
  for (const [kind, account] of Object.entries(accounts)) {
    if (![username, grpc?.username].includes(account.username)) continue;
    source.complain(
      [...at, 'accounts', kind, 'username'],
      "is the testbed's own account, which wrong passwords could lock. Name another.",
    );
  }
}

function checkEmbedded(entry: DutEntry, source: YamlSource, at: KeyPath): void {
  for (const key of CONNECTION_KEYS.filter((name) => entry[name] !== undefined)) {
    source.complain([...at, key], 'cannot be set for an embedded router, which chooses it. Remove this or "embedded".');
  }
}

function checkRemote(entry: DutEntry, source: YamlSource, at: KeyPath): void {
  if (!entry.host) source.complain([...at, 'host'], 'is missing. Add the name or address of the device.');
  const { jumpHost } = entry;
  if (jumpHost && !(jumpHost.password ?? jumpHost.key ?? process.env.SSH_AUTH_SOCK))
    source.complain([...at, 'jumpHost'], 'has no way to log in. Add a password or a key, or start an SSH agent.');
  checkLogin(entry, source, at);
  checkAccounts(entry, source, at);
  inlineFiles(entry, source, at);
}

function checkLogin(entry: DutEntry, source: YamlSource, at: KeyPath): void {
  if (entry.grpc?.metadataLogin !== false) {
    for (const key of (['username', 'password'] as const).filter((name) => !entry[name] && !entry.grpc?.[name])) {
      source.complain(
        [...at, key],
        'is missing. Add it, or set grpc.metadataLogin to false if a client certificate logs in.',
      );
    }
  }
}

async function checkDeviations({ duts, ownJourneys }: Testbed, source: YamlSource): Promise<void> {
  if (!duts.some(({ entry }) => entry.deviations?.length)) return;
  const journeys = await allOutlines(ownJourneys);
  const ids = requirementsOf(journeys).map(({ id }) => id);
  for (const { name, entry } of duts) {
    for (const [index, deviation] of (entry.deviations ?? []).entries()) {
      const at = ['duts', name, 'deviations', index];
      if (!ids.includes(deviation.requirement)) {
        const cure = suggestion(deviation.requirement, ids, '"gnsi-conformance list" shows them all.');
        source.complain([...at, 'requirement'], `is not a known requirement. ${cure}`);
      }
      for (const pattern of deviation.journeys ?? []) {
        if (!journeys.some(({ id }) => matchesPattern(pattern, id))) {
          source.complain(
            [...at, 'journeys'],
            `has "${pattern}", which matches no journey. "gnsi-conformance list" shows them all.`,
          );
        }
      }
    }
  }
}

async function checkModifications({ duts }: Testbed, source: YamlSource): Promise<void> {
  if (!duts.some(({ entry }) => entry.embedded?.faults?.length || entry.embedded?.variations?.length)) return;
  const known = await listModifications();
  for (const { name, entry } of duts) {
    for (const kind of ['faults', 'variations'] as const) {
      const names = known[kind].map((modification) => modification.name);
      for (const [index, wanted] of (entry.embedded?.[kind] ?? []).entries()) {
        if (names.includes(wanted)) continue;
        const cure = suggestion(wanted, names, '"gnsi-conformance serve --list" shows them all.');
        source.complain(['duts', name, 'embedded', kind, index], `is not known. ${cure}`);
      }
    }
  }
}
