// One seeded run with its mishap. A rehearsal without it comes first, which shows what writes there are to hit.
import { judgedRun } from './judged-run.js';
import type { Blow, ListedJourney, MishapPlan } from './mishap-plan.js';
import { watchedRouter } from './watched-router.js';

const MOST_REHEARSALS = 6;

export interface Trial {
  plan: MishapPlan;
  journeys: string[];
  /** Absent if the mishap never came about. */
  hit?: Blow;
  problems: string[];
  wasHarmed: boolean;
  output: string;
}

export async function mishapTrial(plan: MishapPlan, catalogue: readonly ListedJourney[]): Promise<Trial> {
  const { consent } = plan.aim;
  for (let rehearsals = 1; ; rehearsals++) {
    const journeys = plan.drawJourneys(catalogue);
    const watched = await watchedRouter({ policies: plan.policies, isHasty: true });
    const rehearsal = await judgedRun(watched, { journeys, consent });
    if (rehearsal.wasHarmed) rehearsal.problems.push('the router is not as it was, though nothing went wrong');
    const blow = plan.drawBlow(watched.writes);
    const trial: Trial = {
      plan,
      journeys,
      ...(blow && rehearsal.problems.length === 0 ? await strike(plan, journeys, blow) : rehearsal),
    };
    // Only a run that had neither its mishap nor a problem is drawn again.
    if (trial.hit !== undefined || trial.problems.length > 0 || rehearsals === MOST_REHEARSALS) return trial;
  }
}

async function strike({ aim, policies }: MishapPlan, journeys: string[], blow: Blow) {
  const { target, mishap, isLasting } = blow;
  let struck: string | undefined;
  let isOver = false;
  const watched = await watchedRouter({
    policies,
    isHasty: true,
    fateOf({ kind, shape, ordinal, content }) {
      if (isOver || kind !== target.kind) return undefined;
      if (shape === target.shape && ordinal === target.ordinal) struck = content;
      else if (!isLasting || content !== struck) return undefined;
      return mishap;
    },
  });
  const run = await judgedRun(watched, { journeys, consent: aim.consent, beforeRestore: () => (isOver = true) });
  return { ...run, hit: struck === undefined ? undefined : blow };
}
