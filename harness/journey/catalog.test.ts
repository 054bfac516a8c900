import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { DIST_ROOT } from '../support/package.js';
import { allJourneys } from './catalog.js';

test('the outlines of the build hold all of each journey but its steps, in running order', async () => {
  const stored: unknown = JSON.parse(readFileSync(join(DIST_ROOT, 'tests', 'outlines.json'), 'utf8'));
  expect(stored).toEqual((await allJourneys()).map((journey) => ({ ...journey, steps: undefined })));
});
