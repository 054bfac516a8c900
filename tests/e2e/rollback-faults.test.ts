import { expect, test } from 'vitest';
import type { Fault } from '../../router/faults/fault.js';
import { FAULTS } from '../../router/registry/faults.js';
import { IS_LONG_FORM } from '../support/witness/long-form.js';
import type { Policies } from '../support/witness/operator-policies.js';
import { watchedRouter } from '../support/witness/watched-router.js';
import { Workspace } from '../support/workspace.js';

const ROLLBACK_FAULTS = FAULTS.filter(({ name }) => /rollback|cancel|disconnect|\.rotate\.sandbox/.test(name));
const areaOf = ({ name }: Fault) => name.replace(/\..*/, '');
const AREAS = [...new Set(ROLLBACK_FAULTS.map(areaOf))];
const faultsOf = (area: string) => ROLLBACK_FAULTS.filter((fault) => areaOf(fault) === area);

/** These areas take long, so they run whole only once in the long form, and otherwise the journeys that abandon rotations. */
const ABANDONING: Record<string, string[] | undefined> = {
  certz: ['x6', 'x7', 'x9'],
  credentialz: ['2', 'x1', 'x2', 'x11', 'x12', 'x13'],
};

/** A device has to end subscriptions whenever its pathz policy changes: when it keeps an upload, and when that is undone. */
const TWO_RECONNECTIONS = /^the collector's subscription [12] ended with UNAVAILABLE$/;

const abandoning = (area: string) => [...(ABANDONING[area] ?? ['*']).map((number) => `${area}-${number}`), 'acctz-x4'];

interface Lab {
  faults: Fault[];
  policies: Policies;
}

const eachAlone = (area: string) => faultsOf(area).map((fault): Lab => ({ faults: [fault], policies: 'prepared' }));
const allAtOnce = (area: string, policies: Policies): Lab => ({ faults: faultsOf(area), policies });

/** One run without consent, on a router for each lab. */
async function expectNoHarm(journeys: readonly string[], labs: readonly Lab[]) {
  const routers = await Promise.all(
    labs.map(({ faults, policies }) => watchedRouter({ policies, modifications: faults.map(({ apply }) => apply) })),
  );
  const workspace = new Workspace();
  const testbed = workspace.testbed(Object.fromEntries(routers.map(({ entry }, index) => [`lab${index}`, entry])));
  const selection = journeys.flatMap((pattern) => ['--journey', pattern]);
  const { output } = await workspace.cli('run', testbed, ...selection, '--jobs', `${labs.length}`);

  const harm = await Promise.all(
    labs.map(async ({ faults, policies }, index) => {
      const lab = `lab${index} (${faults.map(({ name }) => name).join(', ')}; ${policies} policies)`;
      const router = routers[index]!;
      const found = [...(await router.changes()), ...(await router.stop())];
      const keepsUploads = faults.some(({ name }) => name.startsWith('pathz.rotate.rollback'));
      return found.filter((text) => !(keepsUploads && TWO_RECONNECTIONS.test(text))).map((text) => `${lab}: ${text}`);
    }),
  );
  expect(harm.flat(), output).toEqual([]);
  // A run that never began would be harmless too.
  for (const { name, must } of workspace.report().duts) expect(must.judged, name).toBeGreaterThan(0);
}

test('the faults are found by their names', () => {
  expect(AREAS).toEqual(expect.arrayContaining(['authz', 'certz', 'credentialz', 'pathz']));
});

test.for(AREAS)('with all of the %s rollbacks broken, a run without consent harms nobody', async (area) => {
  const policies: Policies[] = ABANDONING[area] ? ['prepared'] : ['prepared', 'none'];
  await expectNoHarm(
    IS_LONG_FORM ? [`${area}-*`, 'acctz-x4'] : abandoning(area),
    policies.map((given) => allAtOnce(area, given)),
  );
});

test.runIf(IS_LONG_FORM).for(AREAS)('with any one of the %s rollbacks broken, it harms nobody either', async (area) => {
  await expectNoHarm(abandoning(area), eachAlone(area));
});
