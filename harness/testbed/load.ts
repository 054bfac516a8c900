import type { z } from 'zod';
import { listModifications } from '../embedded/router-process.js';
import { allJourneys, requirementsOf } from '../journey/catalog.js';
import { matchesPattern } from '../support/patterns.js';
import { suggestion } from '../support/suggest.js';
import { withEnvironment } from './environment.js';
import { inlineFiles } from './referenced-files.js';
import { testbedSchema, type DutEntry } from './schema.js';
import { YamlSource, type KeyPath } from './source.js';

export interface Testbed {
  duts: { name: string; entry: DutEntry }[];
}

export const EMBEDDED_TESTBED: Testbed = { duts: [{ name: 'reference', entry: { embedded: {} } }] };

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
] as const;

/** Throws one UsageError that lists the problems, each with file, line, key and cure. */
export async function loadTestbed(path: string): Promise<Testbed> {
  const source = new YamlSource(path);
  const content = withEnvironment(source.content(), source);
  source.throwComplaints();

  const parsed = testbedSchema.safeParse(content, { reportInput: true });
  for (const issue of parsed.error?.issues ?? []) complainOf(issue, source, []);
  source.throwComplaints();

  const duts = Object.entries(parsed.data?.duts ?? {}).map(([name, entry]) => ({ name, entry }));
  for (const { name, entry } of duts) {
    if (entry.embedded) checkEmbedded(entry, source, ['duts', name]);
    else checkRemote(entry, source, ['duts', name]);
  }
  await checkDeviations({ duts }, source);
  await checkModifications({ duts }, source);
  source.throwComplaints();
  return { duts };
}

function complainOf(issue: z.core.$ZodIssue, source: YamlSource, parent: KeyPath): void {
  const at = [...parent, ...issue.path];
  if (issue.code === 'unrecognized_keys') {
    const messages = issue.message.split('\n');
    issue.keys.forEach((key, index) => source.complain([...at, key], messages[index] ?? ''));
  } else if (issue.code === 'invalid_union' && issue.errors.length > 0) {
    // The first alternative is always the usual form, so its complaints are the ones to show.
    for (const inner of issue.errors[0] ?? []) complainOf(inner, source, at);
  } else if (issue.input === undefined && at.length > 0) {
    source.complain(at, at[0] === 'version' ? 'is missing. Start the file with "version: 1".' : 'is missing. Add it.');
  } else {
    source.complain(at, issue.message);
  }
}

function checkEmbedded(entry: DutEntry, source: YamlSource, at: KeyPath): void {
  for (const key of CONNECTION_KEYS.filter((name) => entry[name] !== undefined)) {
    source.complain([...at, key], 'cannot be set for an embedded router, which chooses it. Remove this or "embedded".');
  }
}

function checkRemote(entry: DutEntry, source: YamlSource, at: KeyPath): void {
  if (!entry.host) source.complain([...at, 'host'], 'is missing. Add the name or address of the device.');
  if (entry.grpc?.metadataLogin !== false) {
    for (const key of (['username', 'password'] as const).filter((name) => !entry[name] && !entry.grpc?.[name])) {
      source.complain(
        [...at, key],
        'is missing. Add it, or set grpc.metadataLogin to false if a client certificate logs in.',
      );
    }
  }
  inlineFiles(entry, source, at);
}

async function checkDeviations({ duts }: Testbed, source: YamlSource): Promise<void> {
  if (!duts.some(({ entry }) => entry.deviations?.length)) return;
  const journeys = await allJourneys();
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
