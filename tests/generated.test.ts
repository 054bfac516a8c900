// Files that are made from the code. `npm run generate` rewrites them.
import { readdirSync } from 'node:fs';
import { expect, test, vi } from 'vitest';
import { allJourneys } from '../harness/journey/catalog.js';
import { loadTestbed } from '../harness/planning/load-testbed.js';
import { PLATFORM_NAMES, profileOf } from '../harness/platforms/built-in/index.js';
import { profileOverridesSchema } from '../harness/platforms/schema.js';
import { reportJsonSchema } from '../harness/results/schema.js';
import { testbedJsonSchema } from '../harness/testbed/schema.js';
import { journeysPage, requirementsPage, rulingsPage } from './support/catalogue-pages.js';

test("the testbed's JSON Schema is current", async () => {
  await expect(`${JSON.stringify(testbedJsonSchema(), null, 2)}\n`).toMatchFileSnapshot(
    '../testbeds/testbed.schema.json',
  );
});

test("the report's JSON Schema is current", async () => {
  await expect(`${JSON.stringify(reportJsonSchema(), null, 2)}\n`).toMatchFileSnapshot('../reports/report.schema.json');
});

test.for([
  ['journeys', journeysPage],
  ['requirements', requirementsPage],
  ['rulings', rulingsPage],
] as const)('docs/%s.md is current', async ([name, pageOf]) => {
  await expect(pageOf(await allJourneys())).toMatchFileSnapshot(`../docs/${name}.md`);
});

test.for(PLATFORM_NAMES)('the profile %s is one that a testbed could hold', (name) => {
  expect(profileOverridesSchema.safeParse(profileOf(name)).error).toBeUndefined();
});

test.for(readdirSync('testbeds').filter((name) => name.endsWith('.yaml')))('the example %s loads', async (name) => {
  vi.stubEnv('DUT_PASSWORD', 'example');
  vi.stubEnv('TESTER_PASSWORD', 'example');
  expect((await loadTestbed(`testbeds/${name}`)).duts).not.toHaveLength(0);
});
