import type { DryRun } from '../dry-run/descriptions/model.js';
import { listChanges } from '../dry-run/listing.js';
import { dryRunMarkdown, dryRunText } from '../dry-run/render.js';
import { selectJourneys } from '../journey/catalog.js';
import { consentsFor } from '../planning/consents.js';
import { OutputFolder } from '../report/output-folder.js';
import { PACKAGE_VERSION } from '../support/package.js';
import { printable } from '../support/text.js';
import { openTestbed } from './open-testbed.js';
import { print } from './output.js';
import type { RunFlags } from './run.js';
import { selectDuts } from './select-duts.js';

export async function dryRun(testbedPath: string | undefined, flags: RunFlags): Promise<number> {
  const testbed = await openTestbed(testbedPath);
  const { ownJourneys, stepVariables } = testbed;
  const journeys = await selectJourneys(flags.journey ?? ['*'], ownJourneys);
  const duts = await Promise.all(
    selectDuts(testbed, flags.dut, flags.shard).map(({ name, entry }) => {
      const options = { allow: consentsFor(entry, flags.allow), slow: flags.slow };
      return listChanges({ name, entry, journeys, options, stepVariables });
    }),
  );
  const result: DryRun = { formatVersion: 1, suiteVersion: PACKAGE_VERSION, testbed: testbedPath, duts };

  const folder = new OutputFolder(flags.out);
  const page = folder.write('dry-run.md', dryRunMarkdown(result));
  folder.write('dry-run.json', result);
  print(dryRunText(result).join('\n'), '', `The same list: ${printable(page)}, with dry-run.json beside it`);
  return 0;
}
