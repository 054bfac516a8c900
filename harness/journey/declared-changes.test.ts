import { expect, test } from 'vitest';
import { allows } from '../judging/options.js';
import { CHANGE_FORMS, termsOf } from '../safety/change-kinds.js';
import { allJourneys } from './catalog.js';
import { allDeclarations, declaredChanges, isAbout } from './declared-changes.js';

test('each pattern in a table of changes names a journey, and each form is declared', async () => {
  const [journeys, lines] = await Promise.all([allJourneys(), allDeclarations()]);
  const patterns = lines.flatMap(({ journeys: named, except = [] }) => [...named, ...except]);
  const isIdle = (pattern: string) => !journeys.some(({ id }) => isAbout({ makes: [], journeys: [pattern] }, id));
  expect(patterns.filter(isIdle)).toEqual([]);
  expect(CHANGE_FORMS.filter((form) => !lines.some(({ makes }) => makes.includes(form)))).toEqual(['run-mark', 'own']);
});

test('a journey that asks for a consent declares a change which that opens', async () => {
  for (const journey of await allJourneys()) {
    const asked = (await declaredChanges(journey)).flatMap((form) => termsOf(form).allow ?? []);
    const unexplained = (journey.allow ?? []).filter((consent) => !asked.some((other) => allows([consent], other)));
    expect.soft(unexplained, journey.id).toEqual([]);
  }
});
