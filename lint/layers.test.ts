import { readdirSync } from 'node:fs';
import { ESLint } from 'eslint';
import typescript from 'typescript-eslint';
import { expect, test } from 'vitest';
import { HARNESS_LAYERS } from './layers.js';
import { upwardZones } from './zones.js';

// The project's own rules, without those that take a minute to learn the types.
const eslint = new ESLint({
  overrideConfig: typescript.configs.disableTypeChecked,
});

async function rulesBrokenBy(filePath: string, code: string) {
  const [result] = await eslint.lintText(`${code}\n`, { filePath });
  return result!.messages.map(({ ruleId }) => ruleId);
}

const UPWARD = 'import-x/no-restricted-paths';

test.for([
  ['harness/dut/new.ts', "export { Journal } from '../safety/journal.js';", [UPWARD]],
  ['harness/dut/new.ts', "export type { Entry } from '../safety/journal.js';", [UPWARD]],
  ['harness/support/new.ts', "await import('../cli/exit-codes.js');", [UPWARD]],
  ['harness/clients/limits/new.ts', "export { dial } from '../common/network.js';", [UPWARD]],
  ['harness/cli/new.ts', "export { counted } from '../support/text.js';", []],
  ['harness/support/time.ts', "import { notify } from './notices.js';\nexport default notify;", ['import-x/no-cycle']],
  ['router/basics/new.ts', "export { Clock } from '../system/clock.js';", [UPWARD]],
  ['router/basics/new.ts', "export { counted } from '../../harness/support/text.js';", ['no-restricted-imports']],
  ['tests/acctz/new.ts', "export { counted } from '../../harness/support/text.js';", ['no-restricted-imports']],
  ['tests/acctz/new.ts', "export { counted } from '../../harness/kit/basics.js';", []],
  ['tests/acctz/new.ts', "export { must } from '../../harness/api.js';", []],
] as const)('in %s, %s breaks %j', async ([path, code, rules]) => {
  expect(await rulesBrokenBy(path, code)).toEqual(rules);
});

test('a folder in no layer stops the linter', () => {
  expect(() => upwardZones('harness', { ...HARNESS_LAYERS, Runner: ['planning'] })).toThrow(
    'harness/runner is in no layer',
  );
});

test('journeys have at most 12 doors, with the public API', () => {
  expect(readdirSync('harness/kit').length + 1).toBeLessThanOrEqual(12);
});
