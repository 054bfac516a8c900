import { setMaxListeners } from 'node:events';
import { aroundAll, describe, test } from '@vitest/runner';
import pLimit from 'p-limit';
import type { Observer } from '../dut/observer.js';
import { Watch } from '../fingerprint/watch.js';
import type { Journey } from '../journey/journey.js';
import { isMiss, journeyVerdict, type JourneyResult } from '../results/model.js';
import type { LeftBehind } from '../safety/undoing.js';
import { CannotJudge, messageOf, NotTried } from '../support/errors.js';
import { prepareBench, type Bench } from './bench.js';
import { executeJourney } from './execute.js';
import type { DutPlan, News } from './plan.js';
import { arrive, depart } from './stay.js';
import { unjudged } from './unjudged.js';

interface Running {
  jobs: number;
  interrupt: AbortSignal;
  /** The message of a failed test. A run has no use for it, since it reads the results. */
  describeFailure?: (dut: string, result: JourneyResult) => Promise<string>;
  news?: { tell: (news: News) => void; verbose: boolean };
}

/** One vitest suite for each DUT, side by side, with one test for each journey, in turn. */
export function registerTests(
  duts: readonly DutPlan[],
  journeys: readonly Journey[],
  { jobs, interrupt, describeFailure, news }: Running,
): void {
  const limit = pLimit(jobs);
  setMaxListeners(0, interrupt);

  for (const { name, entry, options, journeys: ids, until, logPath, despiteLeftovers, isFingerprinted } of duts) {
    const planned = ids.flatMap((id) => journeys.find((candidate) => candidate.id === id) ?? []);
    const needs = planned.flatMap((journey) => journey.needs);
    describe(name, { concurrent: true }, () => {
      let bench: Bench | undefined;
      let watch: Watch | undefined;
      const leftBehind: LeftBehind[] = [];
      let problem = '';
      let isSettled = false;
      let outcome: 'failed' | undefined;
      let current: string | undefined;
      const observer: Observer | undefined = news && {
        onNotice: (notice) => news.tell({ dut: name, journey: current, notice }),
        onEvent: news.verbose ? (event) => news.tell({ dut: name, journey: current, event }) : undefined,
      };

      const noteProblem = (error: unknown): undefined => void (problem = messageOf(error));

      aroundAll((runJourneys) =>
        limit(async () => {
          const prepared = await prepareBench({ entry, interrupt, logPath, despiteLeftovers, observer }, needs).catch(
            noteProblem,
          );
          if (prepared && isFingerprinted) watch = await Watch.begin(prepared, interrupt);
          if (prepared) bench = await arrive(prepared).then(() => prepared, noteProblem);
          await runJourneys().finally(() => prepared?.release(outcome));
        }),
      );

      for (const journey of planned) {
        test(`${journey.id} ${journey.title}`, { concurrent: false }, async ({ task }) => {
          current = journey.id;
          const result = isSettled
            ? unjudged(journey, options, new NotTried('an earlier journey has answered the question'))
            : bench
              ? await executeJourney(journey, bench, options, interrupt)
              : unjudged(journey, options, new CannotJudge(problem));
          if (bench && journey === planned.at(-1)) {
            result.leftBehind.push(...(await depart(bench)));
            result.verdict = journeyVerdict(result);
          }
          isSettled ||= result.checks.some((check) => check.requirement === until && isMiss(check));
          leftBehind.push(...result.leftBehind);
          const fingerprint = bench && journey === planned.at(-1) ? await watch?.end(leftBehind) : undefined;
          task.meta.outcome = {
            fingerprint,
            dut: name,
            device: bench?.identity,
            lacks: bench?.config.profile.lacks,
            journey: result,
          };
          if (result.verdict !== 'fail' && result.verdict !== 'error') return;
          outcome = 'failed';
          // It has no stack, which vitest would spend time on mapping to sources.
          throw Object.assign(new Error((await describeFailure?.(name, result)) ?? result.verdict), { stack: '' });
        });
      }
    });
  }
}
