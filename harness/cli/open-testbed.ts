import { EMBEDDED_TESTBED, loadTestbed, type Testbed } from '../planning/load-testbed.js';
import { printable } from '../support/text.js';
import { warn } from './output.js';

/** Without a path, the embedded router. */
export async function openTestbed(path: string | undefined): Promise<Testbed> {
  const testbed = path === undefined ? EMBEDDED_TESTBED : await loadTestbed(path);
  for (const warning of testbed.warnings ?? []) warn(`Warning: ${printable(warning)}`);
  return testbed;
}
