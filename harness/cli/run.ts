import { join } from 'node:path';
import { allOutlines, selectOutlines } from '../journey/catalog.js';
import type { Consent, RunOptions } from '../judging/options.js';
import { consentsFor } from '../planning/consents.js';
import { OutputFolder } from '../report/output-folder.js';
import { progressLine } from '../report/terminal.js';
import { catalogueOf } from '../results/catalogue.js';
import { SPEC_VERSIONS } from '../results/coverage-targets.js';
import { REPORT_VERSION, worstResult, type Report, type Shard } from '../results/model.js';
import { readReport } from '../results/read.js';
import { comparableSchema } from '../results/schema.js';
import { runPlans } from '../runner/run.js';
import { PACKAGE_VERSION } from '../support/package.js';
import { counted, printable } from '../support/text.js';
import { conclude } from './conclude.js';
import { EXIT } from './exit-codes.js';
import { watchForInterrupt } from './interrupt.js';
import { showNews } from './news.js';
import { openTestbed } from './open-testbed.js';
import { print, warn } from './output.js';
import { selectDuts } from './select-duts.js';

export interface RunFlags extends Omit<RunOptions, 'allow'> {
  journey?: string[];
  dut?: string[];
  out: string;
  allow?: Consent[];
  baseline?: string;
  certify: boolean;
  despiteLeftovers: boolean;
  dryRun: boolean;
  verbose: boolean;
  jobs?: number;
  shard?: Shard;
}

const DEFAULT_JOBS = 64;

export async function run(testbedPath: string | undefined, flags: RunFlags): Promise<number> {
  const startedAt = new Date();
  const options: RunOptions = {
    reading: flags.reading,
    strict: flags.strict,
    slow: flags.slow,
    allow: flags.allow ?? [],
    seed: flags.seed,
  };
  const testbed = await openTestbed(testbedPath);
  const journeys = await selectOutlines(flags.journey ?? ['*'], testbed.ownJourneys);
  const plans = selectDuts(testbed, flags.dut, flags.shard).map((dut) => ({
    ...dut,
    options: { ...options, allow: consentsFor(dut.entry, flags.allow) },
    despiteLeftovers: flags.despiteLeftovers,
    logPath: join(flags.out, 'containers', `${encodeURIComponent(dut.name)}.log`),
    journeys: journeys.map(({ id }) => id),
    isFingerprinted: true,
  }));
  const baseline = flags.baseline === undefined ? undefined : readReport(flags.baseline, comparableSchema);
  const folder = new OutputFolder(flags.out);

  const causesShown = new Set<string>();
  const interrupt = watchForInterrupt();
  print(`Running ${counted(journeys.length, 'journey')} on ${counted(plans.length, 'DUT')}`, '');
  const { duts, requirements, suiteErrors } = await runPlans({
    duts: plans,
    journeys,
    catalogue: catalogueOf(await allOutlines(testbed.ownJourneys), options.reading),
    journeyFiles: testbed.journeyFiles,
    jobs: flags.jobs ?? DEFAULT_JOBS,
    interrupt,
    verbose: flags.verbose,
    onNews: showNews,
    onProgress(dut, position, result) {
      // What keeps many journeys from starting is said once here, and summed up at the end.
      const cause = JSON.stringify([dut, result.reason ?? result.id]);
      if (result.durationMs > 0 || !causesShown.has(cause)) print(progressLine(dut, position, result));
      causesShown.add(cause);
    },
  });

  const report: Report = {
    formatVersion: REPORT_VERSION,
    suiteVersion: PACKAGE_VERSION,
    specVersions: SPEC_VERSIONS,
    startedAt: startedAt.toISOString(),
    durationMs: Date.now() - startedAt.getTime(),
    result: worstResult(duts),
    complete: !interrupt.aborted,
    testbed: testbedPath,
    selection: { journeys: flags.journey, duts: flags.dut, shard: flags.shard },
    options,
    requirements,
    duts,
  };
  const exitCode = conclude(report, { baseline, certify: flags.certify }, folder);
  for (const error of suiteErrors) warn(`A fault in the suite itself: ${printable(error)}`);

  if (interrupt.aborted) return EXIT.interrupted;
  return exitCode === EXIT.conforms && suiteErrors.length > 0 ? EXIT.notJudged : exitCode;
}
