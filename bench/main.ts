// `npm run bench` prints the figures of docs/performance.md.
import { mkdtempSync, rmSync } from 'node:fs';
import { availableParallelism, tmpdir } from 'node:os';
import { join } from 'node:path';
import { Command } from 'commander';
import { wholeNumber } from '../harness/cli/arguments.js';
import { print } from '../harness/cli/output.js';
import { RouterHost } from '../harness/embedded/router-host.js';
import { matchesPattern } from '../harness/support/patterns.js';
import { buildOf, THIS_BUILD, type Build } from './builds.js';
import type { Measurement } from './measure.js';
import { SCENARIOS, type Scenario } from './scenarios.js';

const program = new Command('npm run bench --')
  .argument('[pattern...]', 'globs for the names of scenarios')
  .option('--against <commit>', 'time the scenarios that have a goal in turn with this commit, such as 9834e1d')
  .option('--runs <n>', 'of how many runs each figure is the median', wholeNumber(1, 100), 3)
  .parse();
const { against, runs } = program.opts<{ against?: string; runs: number }>();
const patterns = program.args.length > 0 ? program.args : ['*'];
const offered = SCENARIOS.filter(({ goal }) => against === undefined || goal !== undefined);
const chosen = offered.filter(({ name }) => patterns.some((pattern) => matchesPattern(pattern, name)));
if (chosen.length === 0)
  program.error(`No such scenario. There are: ${offered.map(({ name }) => name).join(', ')}`, { exitCode: 2 });

function median(values: readonly number[]): number {
  const middle = values.toSorted((a, b) => a - b).slice(Math.floor((values.length - 1) / 2), values.length / 2 + 1);
  return middle.reduce((sum, value) => sum + value) / middle.length;
}

/** The builds take turns, so that a machine whose speed drifts slows each alike. */
async function rowOf(scenario: Scenario, builds: readonly Build[]): Promise<string[]> {
  const taken = builds.map((build) => ({ build, runs: [] as Measurement[] }));
  for (let round = 0; round < runs; round++) for (const one of taken) one.runs.push(await scenario.run(one.build));
  const medians = (figure: keyof Measurement): number[] =>
    taken.map((one) => median(one.runs.map((run) => run[figure])));
  const shown = (figure: keyof Measurement, digits: number, unit: string): string =>
    medians(figure)
      .map((value) => `${value.toFixed(digits)} ${unit}`)
      .join(' against ');
  const [ours = 0, theirs] = medians('seconds');
  const ratio = theirs === undefined ? [] : [(ours / theirs).toFixed(2), `${scenario.goal ?? ''}`];
  return [
    scenario.name,
    shown('seconds', 2, 's'),
    shown('cpuSeconds', 2, 's'),
    shown('peakMegabytes', 0, 'MB'),
    ...ratio,
  ];
}

const printRow = (cells: readonly string[]): void => print(`| ${cells.join(' | ')} |`);

const scratch = mkdtempSync(join(tmpdir(), 'gnsi-bench-'));
try {
  const builds = against === undefined ? [THIS_BUILD] : [THIS_BUILD, buildOf(against, scratch)];
  const titles = [
    'Scenario',
    'Time',
    'CPU',
    'Peak memory',
    ...(against === undefined ? [] : ['Ratio of time', 'Goal']),
  ];
  print(`Node ${process.version}, ${availableParallelism()} cores, medians of ${runs}`, '');
  printRow(titles);
  printRow(titles.map(() => '---'));
  for (const scenario of chosen) printRow(await rowOf(scenario, builds));
} finally {
  rmSync(scratch, { recursive: true, force: true });
  await RouterHost.closeAll();
}
