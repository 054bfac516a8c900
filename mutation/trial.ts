// Runs journeys against one router, as `run` would with every consent.
import type { Journey } from '../harness/journey/journey.js';
import { UNRESTRICTED_OPTIONS } from '../harness/judging/options.js';
import { errorOf, isMiss, type JourneyResult } from '../harness/results/model.js';
import { prepareBench } from '../harness/runner/bench.js';
import { executeJourney } from '../harness/runner/execute.js';
import { messageOf } from '../harness/support/errors.js';
import type { MutantRouter } from './mutant-router.js';

const OPTIONS = { ...UNRESTRICTED_OPTIONS, slow: false };

export interface Fate {
  /** A stillborn router never came to its first journey, so it says nothing about the checks. */
  fate: 'missed a row' | 'error' | 'survived' | 'stillborn';
  /** The journey and row, or the cause. */
  sign?: string;
}

/** Stops at the first journey that does not go well. */
export async function trial(
  router: MutantRouter,
  journeys: readonly Journey[],
  afterEach?: (result: JourneyResult) => Promise<void>,
): Promise<Fate> {
  const claim = { entry: { embedded: {} }, start: () => router.started(), interrupt: router.died };
  try {
    const bench = await prepareBench(
      claim,
      journeys.flatMap(({ needs }) => needs),
    ).catch(messageOf);
    if (typeof bench === 'string') return { fate: 'stillborn', sign: bench };
    for (const journey of journeys) {
      const result = await executeJourney(journey, bench, OPTIONS, router.died);
      const fate = fateShownBy(result);
      if (fate) return fate;
      await afterEach?.(result);
    }
    return { fate: 'survived' };
  } finally {
    await router.stop();
  }
}

function fateShownBy({ id, checks, leftBehind }: JourneyResult): Fate | undefined {
  const missed = checks.find(isMiss);
  if (missed) return { fate: 'missed a row', sign: `${id} ${missed.requirement}` };
  const cause = checks.map(errorOf).find(Boolean)?.reason ?? leftBehind.find(({ error }) => error)?.error;
  return cause === undefined ? undefined : { fate: 'error', sign: `${id}: ${cause}` };
}
