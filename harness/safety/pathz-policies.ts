// Tells the suite's pathz policies from the operator's, by what Get shows alone.
import { pathzContent, pathzPolicyOf, type StoredPolicy } from '../dut/policies.js';
import { TEST_NAMES } from '../dut/test-names.js';
import { noteIn } from './pathz-note.js';

/**
 * In every release, a test policy has a test version and rules for a marker user. The permissive policy that a run
 * leaves for good has only the version.
 */
export function isPathzTestPolicy(policy: StoredPolicy): boolean {
  return (
    TEST_NAMES.version.matches(policy.version) &&
    pathzPolicyOf(policy).rules.some(({ principal }) => TEST_NAMES.version.matches(principal.value ?? ''))
  );
}

/** What the device had before this test policy. Unknown if the policy took the place of one, or is too old to say. */
export function pathzOriginalOf(policy: StoredPolicy): StoredPolicy | 'none' | 'unknown' {
  const whole = pathzPolicyOf(policy);
  const note = noteIn(whole.rules.map(({ id }) => id));
  if (!note) return 'unknown';
  if (note.basis === 'none') return note.basis;
  const rules = whole.rules.filter(({ id }) => !id.startsWith(note.tag));
  const groups = whole.groups.filter(({ name }) => !name.startsWith(note.tag));
  return { ...note.basis, content: pathzContent({ ...whole, rules, groups }) };
}
