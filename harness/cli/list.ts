import { allOutlines, requirementsOf } from '../journey/catalog.js';
import { counted, printable } from '../support/text.js';
import { print } from './output.js';

export async function list(testbed: string | undefined, { json }: { json: boolean }): Promise<number> {
  const journeys = await allOutlines(
    testbed === undefined ? [] : await (await import('../planning/load-testbed.js')).ownJourneysOf(testbed),
  );
  const requirements = requirementsOf(journeys);
  if (json) {
    const described = journeys.map(({ id, title, requirements: rows, allow = [], slow = false }) => ({
      id,
      title,
      requirements: rows.map((row) => row.id),
      allow,
      slow,
    }));
    print(JSON.stringify({ journeys: described, requirements }, null, 2));
    return 0;
  }
  const width = Math.max(...journeys.map(({ id }) => id.length));
  print(
    counted(journeys.length, 'journey'),
    ...journeys.map(({ id, title }) => `  ${id.padEnd(width)}  ${printable(title)}`),
    '',
    counted(requirements.length, 'requirement'),
    ...requirements.map(({ id, level }) => `  ${level.padEnd(6)}  ${id}`),
    '',
    `"gnsi-conformance explain ID${testbed === undefined ? '' : ' TESTBED'}" tells more about any of them.`,
  );
  return 0;
}
