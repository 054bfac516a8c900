import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { allJourneys, OUTLINES_FILE } from './catalog.js';

test('the outlines of the build hold all of each journey but its steps, in running order', async () => {
  const stored: unknown = JSON.parse(readFileSync(OUTLINES_FILE, 'utf8'));
  expect(stored).toEqual((await allJourneys()).map((journey) => ({ ...journey, steps: undefined })));
});
