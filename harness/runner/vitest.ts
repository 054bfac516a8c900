// vitest's runner without its Vite server, which takes half a second to start and has nothing to transform here.
import { startTests, type Suite, type Test, type VitestRunnerConfig } from '@vitest/runner';

const CONFIG: Omit<VitestRunnerConfig, 'maxConcurrency'> = {
  root: '/',
  name: undefined,
  setupFiles: [],
  passWithNoTests: false,
  allowOnly: false,
  testNamePattern: undefined,
  sequence: { seed: 0, hooks: 'stack', setupFiles: 'list' },
  // The suite has its own deadlines, which leave time to undo.
  testTimeout: 0,
  hookTimeout: 0,
  retry: 0,
  chaiConfig: undefined,
  includeTaskLocation: false,
  tags: [],
  tagsFilter: undefined,
  strictTags: false,
};

/** Runs the tests that `register` declares. Resolves to the errors that belong to no test. */
export async function runUnderVitest(
  register: () => Promise<void>,
  maxConcurrency: number,
  onTestEnded: (test: Test) => void,
): Promise<string[]> {
  const config = { ...CONFIG, maxConcurrency };
  const files = await startTests(['journeys'], { config, importFile: register, onAfterRunTask: onTestEnded });
  return files.flatMap(errorsOf);
}

function errorsOf({ result, tasks }: Suite): string[] {
  const own = result?.errors?.map(({ message }) => message) ?? [];
  return [...own, ...tasks.flatMap((task) => (task.type === 'suite' ? errorsOf(task) : []))];
}
