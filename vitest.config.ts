import { defineConfig, type Plugin } from 'vitest/config';

/** A journey file only exports its journey. This makes it a test, so that `npx vitest FILE` runs it. */
const journeyAsTest: Plugin = {
  name: 'journey-as-test',
  transform(code, id) {
    if (!id.endsWith('.journey.ts')) return undefined;
    const register = `(await import('/harness/cli/under-vitest.ts')).registerIfRunDirectly(journeyUnderTest, ${JSON.stringify(id)})`;
    return `${code.replace('export default ', 'const journeyUnderTest = ')}\nexport default journeyUnderTest;\nawait ${register};`;
  },
};

const MINUTE = 60_000;
const SELFTEST = 'tests/e2e/selftest.test.ts';
/** These make whole runs or many runs, start a large peer, or wait out deadlines. `npm run test:slow` has them. */
const SLOW = [
  'authz-bystanders',
  'broken-devices',
  'busy-device',
  'doctor',
  'first-run',
  'fleets',
  'idle-device',
  'management-server',
  'mishaps',
  'pathz',
  'pathz-bystanders',
  'policies',
  'proven-undos',
  'privacy',
  'rollback-faults',
  'safety',
  'shared-device',
  'stand-ins',
  'unreachable',
  'whole-runs',
]
  .map((name) => `tests/e2e/${name}.test.ts`)
  .concat(['browser', 'container', 'jump-host', 'netconfd'].map((name) => `tests/interop/${name}.test.ts`));
/** Loading the sources anew for each file would take a third of the time. */
const SHARED_MODULES = { isolate: false, unstubEnvs: true };
/** These replace modules or the clock, so they share nothing. */
const MOCKING = [
  'harness/container/engine',
  'harness/import/containerlab/lab',
  'harness/support/notices',
  'router/assembly/router',
  'tests/e2e/old-release',
].map((name) => `${name}.test.ts`);
const END_TO_END = { ...SHARED_MODULES, testTimeout: 20 * MINUTE, hookTimeout: 5 * MINUTE };

export default defineConfig({
  test: {
    maxWorkers: 2,
    projects: [
      {
        test: {
          name: 'unit',
          include: ['{harness,lint,mutation,router,tests}/**/*.test.ts'],
          exclude: ['tests/{e2e,interop}/**', ...MOCKING],
          ...SHARED_MODULES,
          testTimeout: MINUTE,
          hookTimeout: MINUTE,
        },
      },
      {
        test: {
          name: 'e2e',
          include: ['tests/e2e/**/*.test.ts'],
          exclude: [SELFTEST, ...SLOW, ...MOCKING],
          ...END_TO_END,
        },
      },
      { test: { name: 'mocking', include: MOCKING, ...END_TO_END, isolate: true } },
      { test: { name: 'slow', include: SLOW, ...END_TO_END } },
      // It keeps every core busy, so it runs alone.
      { test: { name: 'selftest', include: [SELFTEST], testTimeout: 40 * MINUTE, sequence: { groupOrder: 1 } } },
      {
        test: {
          name: 'interop',
          include: ['tests/interop/**/*.test.ts'],
          exclude: SLOW,
          ...SHARED_MODULES,
          testTimeout: 5 * MINUTE,
          hookTimeout: 5 * MINUTE,
        },
      },
      // One device runs one journey at a time, and journeys keep their own deadlines.
      {
        plugins: [journeyAsTest],
        test: {
          name: 'journeys',
          include: ['tests/**/*.journey.ts'],
          testTimeout: 0,
          hookTimeout: 0,
          fileParallelism: false,
        },
      },
    ],
  },
});
