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
/** These make whole runs, or many runs, or wait out deadlines. `npm run test:slow` has them. */
const SLOW = [
  'authz-bystanders',
  'broken-devices',
  'busy-device',
  'doctor',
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
].map((name) => `tests/e2e/${name}.test.ts`);
const END_TO_END = { testTimeout: 20 * MINUTE, hookTimeout: MINUTE };

export default defineConfig({
  test: {
    maxWorkers: 2,
    projects: [
      {
        test: {
          name: 'unit',
          include: ['{harness,mutation,router,tests}/**/*.test.ts'],
          exclude: ['tests/{e2e,interop}/**'],
          testTimeout: MINUTE,
          hookTimeout: MINUTE,
        },
      },
      { test: { name: 'e2e', include: ['tests/e2e/**/*.test.ts'], exclude: [SELFTEST, ...SLOW], ...END_TO_END } },
      { test: { name: 'slow', include: SLOW, ...END_TO_END } },
      // It keeps every core busy, so it runs alone.
      { test: { name: 'selftest', include: [SELFTEST], testTimeout: 40 * MINUTE, sequence: { groupOrder: 1 } } },
      {
        test: {
          name: 'interop',
          include: ['tests/interop/**/*.test.ts'],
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
