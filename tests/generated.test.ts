// Files that are made from the code. `npm run generate` rewrites them.
import { readdirSync } from 'node:fs';
import { expect, test, vi } from 'vitest';
import { reportJsonSchema } from '../harness/report/schema.js';
import { loadTestbed } from '../harness/testbed/load.js';
import { testbedJsonSchema } from '../harness/testbed/schema.js';

test("the testbed's JSON Schema is current", async () => {
  await expect(`${JSON.stringify(testbedJsonSchema(), null, 2)}\n`).toMatchFileSnapshot(
    '../testbeds/testbed.schema.json',
  );
});

test("the report's JSON Schema is current", async () => {
  await expect(`${JSON.stringify(reportJsonSchema(), null, 2)}\n`).toMatchFileSnapshot('../reports/report.schema.json');
});

test.for(readdirSync('testbeds').filter((name) => name.endsWith('.yaml')))('the example %s loads', async (name) => {
  vi.stubEnv('DUT_PASSWORD', 'example');
  expect((await loadTestbed(`testbeds/${name}`)).duts).not.toHaveLength(0);
});
