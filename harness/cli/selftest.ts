import { availableParallelism } from 'node:os';
import { listModifications } from '../embedded/router-process.js';
import { allOutlines, selectOutlines } from '../journey/catalog.js';
import { OutputFolder } from '../report/output-folder.js';
import { styled } from '../report/terminal.js';
import { runPlans } from '../runner/run.js';
import { assess, hasPassed, type SelftestReport, type VariationResult } from '../selftest/assessment.js';
import { planTrials } from '../selftest/trials.js';
import { counted, printable } from '../support/text.js';
import { EXIT } from './exit-codes.js';
import { watchForInterrupt } from './interrupt.js';
import { print, warn } from './output.js';

/** A router with a fault spends much of its time waiting for a deadline. */
const JOBS_PER_CORE = 3;
/** The suite's one thread cannot keep more of them within their short deadlines. */
const MAX_JOBS = 8;
const PROGRESS_STEP = 50;

export async function selftest(flags: {
  journey?: string[];
  out: string;
  jobs?: number;
  seed: number;
}): Promise<number> {
  const [chosen, journeys] = [await selectOutlines(flags.journey ?? ['*']), await allOutlines()];
  const folder = new OutputFolder(flags.out);
  const trials = planTrials(await listModifications(), chosen, journeys, flags.seed);
  const total = trials.duts.flatMap((dut) => dut.journeys).length;
  print(`Trying ${counted(trials.faults.length, 'fault')} and ${counted(trials.variations.length, 'variation')}`);

  let done = 0;
  const interrupt = watchForInterrupt();
  const { duts, suiteErrors } = await runPlans({
    duts: trials.duts,
    journeys,
    jobs: flags.jobs ?? Math.min(MAX_JOBS, JOBS_PER_CORE * availableParallelism()),
    interrupt,
    onProgress() {
      if (++done % PROGRESS_STEP === 0) print(`  ${done} of ${total} journeys run`);
    },
  });
  if (interrupt.aborted) return EXIT.interrupted;

  const report = assess(trials, duts);
  print('', ...describe(report), `Report: ${folder.write('selftest.json', report)}`);
  for (const error of suiteErrors) warn(`A fault in the suite itself: ${printable(error)}`);
  return hasPassed(report) && suiteErrors.length === 0 ? EXIT.conforms : EXIT.failed;
}

function describe({
  controlProblems,
  withoutFault,
  faults,
  variations,
  combinations,
  pairs,
}: SelftestReport): string[] {
  const good = (label: string, text: string): string => `${styled('green', label.padEnd(10))} ${text}`;
  const bad = (label: string, text: string): string => `${styled('red', label.padEnd(10))} ${printable(text)}`;
  const caught = faults.filter((fault) => fault.caught);
  const share = (results: readonly VariationResult[], noun: string): string =>
    `${results.filter(({ tolerated }) => tolerated).length} of ${counted(results.length, noun)}`;
  const mixes = [...variations, ...combinations];
  return [
    ...caught.map(({ name }) => good('caught', name)),
    ...pairs.flatMap(({ name, named, hidden }) => (named ? good('named', [name, ...hidden].join('; ')) : [])),
    ...mixes.flatMap(({ name, tolerated }) => (tolerated ? good('tolerated', name) : [])),
    ...controlProblems.map((problem) => bad('CONTROL', problem)),
    ...withoutFault.map((requirement) => bad('NO FAULT', requirement)),
    ...faults.flatMap(({ name, caught: isCaught, instead }) =>
      isCaught ? [] : bad('MISSED', [name, ...instead].join('; ')),
    ),
    ...faults.flatMap(({ name, collateral }) =>
      collateral.length > 0 ? bad('TOO WIDE', `${name} also failed ${collateral.join(', ')}`) : [],
    ),
    ...pairs.flatMap(({ name, problems }) => problems.map((problem) => bad('CONFUSED', `${name}: ${problem}`))),
    ...mixes.flatMap(({ name, problems }) => problems.map((problem) => bad('REJECTED', `${name}: ${problem}`))),
    '',
    `Caught ${caught.length} of ${counted(faults.length, 'fault')}, and ${pairs.filter(({ named }) => named).length} of ${counted(pairs.length, 'pair')}; tolerated ${share(variations, 'variation')} and ${share(combinations, 'combination')}.`,
  ];
}
