import { selectJourneys } from '../journey/catalog.js';
import type { FromWorker, News, RunPlan } from './plan.js';
import { registerTests } from './register.js';
import { runUnderVitest } from './vitest.js';

/** Runs a plan as one vitest file, and sends each result as it comes. Resolves to any errors of the suite itself. */
export function runSuite(
  { duts, journeyFiles, jobs, verbose }: RunPlan,
  interrupt: AbortSignal,
  send: (message: FromWorker) => void,
): Promise<string[]> {
  async function register(): Promise<void> {
    const own = await Promise.all(
      journeyFiles.map(async (path) => (await import('../journey/own-journeys.js')).loadOwnJourney(path)),
    );
    const journeys = await selectJourneys([...new Set(duts.flatMap((dut) => dut.journeys))], own);
    // grpc-js takes two stack traces for each call, and a run shows none.
    Error.stackTraceLimit = 0;
    registerTests(duts, journeys, { jobs, interrupt, news: { tell: (news: News) => send({ news }), verbose } });
  }
  // `jobs` is the limit on DUTs, so vitest needs none.
  return runUnderVitest(register, duts.length + 1, ({ meta: { outcome } }) => outcome && send({ outcome }));
}
