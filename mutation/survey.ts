// One run against the router without a mutant shows which journeys can meet each, and how long they take.
import { selectJourneys } from '../harness/journey/catalog.js';
import type { Journey } from '../harness/journey/journey.js';
import { matchesPattern } from '../harness/support/patterns.js';
import { MutantRouter } from './mutant-router.js';
import type { Mutant } from './mutant.js';
import { trial } from './trial.js';

export interface Visit {
  journey: Journey;
  durationMs: number;
  reached: Set<string>;
}

export interface Survey {
  /** Code that runs as the router starts can show in any journey. */
  atStart: Set<string>;
  visits: Visit[];
}

export async function survey(mutants: readonly Mutant[]): Promise<Survey> {
  const journeys = await selectJourneys([...new Set(mutants.flatMap(({ scope }) => scope.journeys))]);
  const idle = new MutantRouter();
  await idle.started();
  const atStart = await idle.takeReach().finally(() => idle.stop());

  const router = new MutantRouter();
  const visits: Visit[] = [];
  const { fate, sign } = await trial(router, journeys, async ({ id, durationMs }) => {
    const journey = journeys.find((candidate) => candidate.id === id) as Journey;
    visits.push({ journey, durationMs, reached: await router.takeReach() });
  });
  if (fate !== 'survived') throw new Error(`the router does not pass without a mutant: ${sign ?? fate}`);
  return { atStart, visits };
}

/** The quickest come first, except where a journey has to be among the first or the last. */
export function journeysFor({ id, scope }: Mutant, { atStart, visits }: Survey): Journey[] {
  const turnOf = ({ journey: { runs, judgesPresence } }: Visit): number =>
    judgesPresence || runs === 'first' ? 0 : runs === 'last' ? 2 : 1;
  return visits
    .filter(({ journey }) => scope.journeys.some((pattern) => matchesPattern(pattern, journey.id)))
    .filter(({ reached }) => atStart.has(id) || reached.has(id))
    .sort((a, b) => turnOf(a) - turnOf(b) || (turnOf(a) === 1 ? a.durationMs - b.durationMs : 0))
    .map(({ journey }) => journey);
}
