import { isDeepStrictEqual } from 'node:util';
import { groupBy } from '../support/collections.js';
import { UsageError } from '../support/errors.js';
import { worstResult, type Report } from './model.js';

export interface NamedReport {
  path: string;
  report: Report;
}

/** The shards of one run, or runs on different DUTs, as one report. Throws if they do not belong together. */
export function mergeReports(inputs: readonly [NamedReport, ...NamedReport[]]): Report {
  const problems = [...mismatches(inputs), ...shardProblems(inputs)];
  if (problems.length === 0)
    problems.push(...doubled(inputs, ({ duts }) => duts.map(({ name }) => `the DUT "${name}"`)));
  if (problems.length > 0) throw new UsageError(problems.join('\n'));

  const reports = inputs
    .map(({ report }) => report)
    .sort((a, b) => (a.selection.shard?.index ?? 0) - (b.selection.shard?.index ?? 0));
  const [{ report: first }] = inputs;
  const start = Math.min(...reports.map(({ startedAt }) => Date.parse(startedAt)));
  const end = Math.max(...reports.map(({ startedAt, durationMs }) => Date.parse(startedAt) + durationMs));
  const chosen = reports.every(({ selection }) => selection.duts)
    ? [...new Set(reports.flatMap(({ selection }) => selection.duts ?? []))]
    : undefined;
  // Shards take the testbed's DUTs in turn, so taking theirs in turn gives its order back.
  const ranked = reports.flatMap(({ duts, selection }) =>
    duts.map((dut, position) => ({ dut, rank: selection.shard ? position : 0 })),
  );
  return {
    ...first,
    startedAt: new Date(start).toISOString(),
    durationMs: end - start,
    result: worstResult(ranked.map(({ dut }) => dut)),
    complete: reports.every(({ complete }) => complete),
    selection: { journeys: first.selection.journeys, duts: chosen },
    // Each run may have had journeys of its own.
    requirements: [
      ...new Map(reports.flatMap(({ requirements }) => requirements).map((row) => [row.id, row])).values(),
    ],
    duts: ranked.sort((a, b) => a.rank - b.rank).map(({ dut }) => dut),
  };
}

function mismatches([first, ...others]: readonly [NamedReport, ...NamedReport[]]): string[] {
  const aspects: Record<string, (report: Report) => unknown> = {
    'suite version': ({ suiteVersion }) => suiteVersion,
    options: ({ options }) => ({ ...options, allow: options.allow.toSorted() }),
    '--journey filter': ({ selection }) => selection.journeys,
    'number of shards': ({ selection }) => selection.shard?.count,
  };
  return others.flatMap(({ path, report }) =>
    Object.entries(aspects).flatMap(([name, of]) =>
      isDeepStrictEqual(of(report), of(first.report))
        ? []
        : `${path} and ${first.path} differ in their ${name}. Merge only the parts of one run.`,
    ),
  );
}

function shardProblems(inputs: readonly NamedReport[]): string[] {
  const count = inputs[0]?.report.selection.shard?.count ?? 0;
  const present = new Set(inputs.map(({ report }) => report.selection.shard?.index));
  const missing = Array.from({ length: count }, (_, index) => index + 1).filter((index) => !present.has(index));
  return [
    ...missing.map((index) => `shard ${index}/${count} is missing. Run it, and give its report too.`),
    ...doubled(inputs, ({ selection: { shard } }) => (shard ? [`shard ${shard.index}/${shard.count}`] : [])),
  ];
}

function doubled(inputs: readonly NamedReport[], partsOf: (report: Report) => string[]): string[] {
  const parts = inputs.flatMap(({ path, report }) => partsOf(report).map((part) => ({ part, path })));
  return [...groupBy(parts, ({ part }) => part)]
    .filter(([, sources]) => sources.length > 1)
    .map(
      ([part, sources]) =>
        `${part} is doubled: it is in ${sources.map(({ path }) => path).join(' and ')}. Leave one out.`,
    );
}
