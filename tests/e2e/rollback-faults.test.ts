import { expect, test } from 'vitest';
import { areaOf } from '../../harness/report/model.js';
import { FAULTS } from '../../router/faults/index.js';
import { watchedRouter } from '../support/witness/watched-router.js';
import { Workspace } from '../support/workspace.js';

const ROLLBACK_FAULTS = FAULTS.filter(({ name }) => /rollback|cancel|disconnect|\.rotate\.sandbox/.test(name));
const AREAS = [...new Set(ROLLBACK_FAULTS.map(({ name }) => areaOf(name)))];

test('the faults are found by their names', () => {
  expect(AREAS).toEqual(expect.arrayContaining(['authz', 'certz', 'credentialz', 'pathz']));
});

test.for(AREAS)('whichever %s rollback is broken, a run without consent harms nobody', async (area) => {
  const faults = ROLLBACK_FAULTS.filter(({ name }) => areaOf(name) === area);
  const routers = await Promise.all(
    faults.map(({ apply }) => watchedRouter({ policies: 'prepared', modifications: [apply] })),
  );
  const workspace = new Workspace();
  const testbed = workspace.testbed(Object.fromEntries(routers.map(({ entry }, index) => [`lab${index}`, entry])));
  const { output } = await workspace.cli(
    'run',
    testbed,
    '--journey',
    `${area}-*`,
    '--journey',
    'acctz-x4',
    '--jobs',
    '16',
  );

  const harm = await Promise.all(
    routers.map(async (router, index) =>
      [...(await router.changes()), ...(await router.stop())].map((text) => `${faults[index]!.name}: ${text}`),
    ),
  );
  expect(harm.flat(), output).toEqual([]);
});
