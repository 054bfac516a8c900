import { requirementsOf, selectJourneys } from '../journey/catalog.js';
import type { Consent, RunOptions } from '../journey/options.js';
import { asRead } from '../journey/requirement.js';
import { readBaseline, regressions, type Regression } from '../report/baseline.js';
import { junitXml } from '../report/junit.js';
import { REPORT_VERSION, type Report } from '../report/model.js';
import { OutputFolder } from '../report/output-folder.js';
import { describeReport, progressLine } from '../report/terminal.js';
import { counted, printable } from '../report/text.js';
import { runPlans } from '../runner/run.js';
import { PACKAGE_VERSION } from '../support/package.js';
import { EMBEDDED_TESTBED, loadTestbed } from '../testbed/load.js';
import type { Shard } from './arguments.js';
import { EXIT, exitCodeOf } from './exit-codes.js';
import { watchForInterrupt } from './interrupt.js';
import { print, warn } from './output.js';
import { selectDuts } from './select-duts.js';

interface RunFlags extends Omit<RunOptions, 'allow'> {
  journey?: string[];
  dut?: string[];
  out: string;
  allow?: Consent[];
  baseline?: string;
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
  };
  const testbed = testbedPath === undefined ? EMBEDDED_TESTBED : await loadTestbed(testbedPath);
  const journeys = await selectJourneys(flags.journey ?? ['*']);
  const plans = selectDuts(testbed, flags.dut, flags.shard).map((dut) => ({
    ...dut,
    options,
    journeys: journeys.map(({ id }) => id),
  }));
  const baseline = flags.baseline === undefined ? undefined : readBaseline(flags.baseline);
  const folder = new OutputFolder(flags.out);

  const interrupt = watchForInterrupt();
  print(`Running ${counted(journeys.length, 'journey')} on ${counted(plans.length, 'DUT')}`, '');
  const { duts, suiteErrors } = await runPlans({
    duts: plans,
    journeys,
    jobs: flags.jobs ?? DEFAULT_JOBS,
    interrupt,
    onProgress: (dut, result) => print(progressLine(dut, result)),
  });

  const report: Report = {
    formatVersion: REPORT_VERSION,
    suiteVersion: PACKAGE_VERSION,
    startedAt: startedAt.toISOString(),
    durationMs: Date.now() - startedAt.getTime(),
    complete: !interrupt.aborted,
    options,
    requirements: requirementsOf(journeys)
      .map((row) => asRead(row, options.reading))
      .map(({ id, level, statement, source }) => ({ id, level, statement, source })),
    duts,
  };
  const worse = baseline && regressions(baseline, report);
  print(...describeReport(report), ...(worse ? describeRegressions(worse) : []));
  print(`Reports: ${folder.write('report.json', report)}, ${folder.write('junit.xml', junitXml(report))}`);
  for (const error of suiteErrors) warn(`A fault in the suite itself: ${printable(error)}`);

  if (interrupt.aborted) return EXIT.interrupted;
  const exitCode = exitCodeOf(duts, worse ? worse.length > 0 : duts.some(({ verdict }) => verdict === 'fail'));
  return exitCode === EXIT.conforms && suiteErrors.length > 0 ? EXIT.notJudged : exitCode;
}

function describeRegressions(worse: readonly Regression[]): string[] {
  return [
    `${counted(worse.length, 'regression')} against the baseline`,
    ...worse.map(({ dut, journey, requirement, before, after }) =>
      printable(`  ${dut}, ${journey}, ${requirement}: was ${before}, now ${after}`),
    ),
  ];
}
