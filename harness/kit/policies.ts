// Reading, uploading and weighing authz and pathz policies.
export { policyOriginsOf } from '../clients/privacy/policies.js';
export {
  AUTHZ_ROTATION,
  authzUpload,
  getPathz,
  installedPolicy,
  PATHZ_ROTATION,
  pathzContent,
  pathzPolicyOf,
  POLICY_SERVICES,
  type PolicyService,
  type StoredPolicy,
} from '../dut/policies.js';
export {
  harmOfAuthz,
  IN_PLACE_OF_NONE,
  isTestPrincipal,
  overlay,
  PERMISSIVE_AUTHZ,
  rulesInForce,
  TEST_COMMON_NAME,
  TEST_DNS_NAME,
} from '../safety/authz-overlay.js';
export {
  canonicalPolicy,
  decisionOf,
  matchOf,
  parseAuthz,
  type Attempt,
  type AuthzDocument,
  type AuthzRule,
  type Rules,
} from '../safety/authz-policy.js';
export { noteIds, type PathzNote } from '../safety/pathz-note.js';
export { harmOfUpload, overlaid } from '../safety/pathz-overlay.js';
export { isOfARun, isSamePolicy, probedPolicy, type Held } from '../safety/policy-sight.js';
export { isTestPolicy } from '../safety/test-policies.js';
