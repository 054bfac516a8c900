import { randomUUID } from 'node:crypto';
import { dirname, join } from 'node:path';
import { createVitest, type Reporter, type Vitest } from 'vitest/node';
import { messageOf } from '../support/errors.js';
import { DIST_ROOT } from '../support/package.js';
import type { News, Outcome, RunPlan } from './plan.js';

const SUITE = join(DIST_ROOT, 'harness', 'runner', 'suite.js');
const SIGNALS = ['SIGINT', 'SIGTERM'] as const;

/** Runs the plans under vitest, and hands over each result as it comes. Resolves to any errors of the suite itself. */
export async function runUnderVitest(
  plan: Omit<RunPlan, 'channel'>,
  interrupt: AbortSignal,
  onResult: (outcome: Outcome) => void,
  onNews: (news: News) => void,
): Promise<string[]> {
  const reporter: Reporter = {
    onTestCaseResult(testCase) {
      const { outcome } = testCase.meta();
      if (outcome) onResult(outcome);
    },
  };
  const channel = new BroadcastChannel(randomUUID());
  const passOnInterrupt = (): void => {
    if (interrupt.aborted) channel.postMessage('interrupt');
  };
  channel.onmessage = (message) => {
    const { data } = message as { data: News | 'listening' };
    if (data === 'listening') passOnInterrupt();
    else onNews(data);
  };
  interrupt.addEventListener('abort', passOnInterrupt);

  const vitest = await withoutSignalHandlers(() =>
    createVitest(
      'test',
      {
        config: false,
        root: dirname(SUITE),
        include: ['suite.js'],
        watch: false,
        cache: false,
        reporters: [reporter],
        provide: { plan: { ...plan, channel: channel.name } },
        // A thread dies with the process. A forked worker would go on changing the device after kill -9.
        pool: 'threads',
        isolate: false,
        // The suite has its own deadlines, which leave time to undo, and its own limit on DUTs.
        testTimeout: 0,
        hookTimeout: 0,
        maxConcurrency: plan.duts.length + 1,
        server: { deps: { external: [/.*/] } },
      },
      { envDir: false, css: { postcss: {} } },
    ),
  );
  try {
    const { testModules, unhandledErrors } = await vitest.start();
    return [...unhandledErrors, ...testModules.flatMap((module) => module.errors())].map((error) =>
      messageOf((error as { message?: string }).message ?? error),
    );
  } finally {
    interrupt.removeEventListener('abort', passOnInterrupt);
    channel.close();
    await vitest.close();
  }
}

/** vitest's own handlers exit at once, which would leave the device dirty. It has no option to leave them out. */
async function withoutSignalHandlers(create: () => Promise<Vitest>): Promise<Vitest> {
  const before = new Set<unknown>(SIGNALS.flatMap((signal) => process.listeners(signal)));
  const vitest = await create();
  for (const signal of SIGNALS) {
    for (const listener of process.listeners(signal)) if (!before.has(listener)) process.off(signal, listener);
  }
  return vitest;
}
