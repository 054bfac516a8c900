// Tells a test policy from the operator's without a journal, and says what it was built on.
import type { PolicyService, StoredPolicy } from '../dut/policies.js';
import { isTestAuthz, originalOfAuthz } from './authz-overlay.js';
import { isPathzTestPolicy, pathzOriginalOf } from './pathz-policies.js';

/** False for the permissive policy that a run leaves for good on a device that had none. */
export function isTestPolicy(service: PolicyService['name'], policy: StoredPolicy): boolean {
  if (service === 'pathz') return isPathzTestPolicy(policy);
  return isTestAuthz(policy);
}

/** What the device had before this test policy, as far as the policy itself tells. */
export function originalOf(service: PolicyService['name'], policy: StoredPolicy): StoredPolicy | 'none' | 'unknown' {
  if (service === 'pathz') return pathzOriginalOf(policy);
  return originalOfAuthz(policy);
}
