import { expect, test } from 'vitest';
import { allJourneys } from './catalog.js';
import { allWants, concerns, type Want } from './needs.js';

test('each pattern and row in a table of needs names something that is there', async () => {
  const [journeys, wants] = await Promise.all([allJourneys(), allWants()]);
  const isIdle = (want: Want) =>
    !journeys.some(({ id, requirements }) => requirements.some((row) => concerns(want, id, row)));
  expect(wants.length).toBeGreaterThan(0);
  expect(wants.filter(({ journeys: patterns, rows }) => !patterns && !rows)).toEqual([]);
  for (const want of wants) {
    expect.soft(want.journeys?.filter((pattern) => isIdle({ ...want, journeys: [pattern] })) ?? []).toEqual([]);
    expect.soft(want.rows?.filter((row) => isIdle({ ...want, rows: [row] })) ?? []).toEqual([]);
  }
});
