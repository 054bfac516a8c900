import { status } from '@grpc/grpc-js';
import type { AuthzPolicy } from '../../authz/policy.js';
import { invalid, StatusError } from '../../basics/status-error.js';
import { AUTHZ_FAULTS } from '../../faults/authz.js';
import { PATHZ_FAULTS } from '../../faults/pathz.js';
import { wrap, type Modification } from '../../seams/wrap.js';
import { borrowed } from './borrowed.js';

const ANY_POLICY: AuthzPolicy = { name: 'unread', allow_rules: [] };

/** Any JSON is a policy, and none is enforced. */
export const authzGaps: Modification = (router) => {
  borrowed(AUTHZ_FAULTS, 'authz.enforce.real-calls')(router);
  wrap(router.authz, 'parse', (_parse, text) => {
    try {
      JSON.parse(text);
    } catch {
      throw invalid('the policy is not JSON');
    }
    return ANY_POLICY;
  });
};

/**
 * Every Get is denied, and no Set or Subscribe, because the evaluator's answer is never used. Without Probe, no client
 * can therefore see that the evaluator ranks rules wrongly, or that there is no sandbox.
 */
export const pathzGaps: Modification = (router) => {
  const { pathz, pathGuard, gnmi } = router;
  borrowed(PATHZ_FAULTS, 'pathz.rotate.subscriptions-dropped')(router);
  wrap(pathGuard, 'permits', () => true);
  wrap(gnmi, 'get', () => {
    throw new StatusError(status.PERMISSION_DENIED, 'the pathz policy denies this request');
  });
  // A version stays taken when its upload is rolled back. Telemetry follows Finalize.
  let uploaded: string | undefined;
  wrap(pathz.store, 'upload', (upload, policy, isForced) => {
    if (!isForced && policy.version === uploaded)
      throw new StatusError(status.ALREADY_EXISTS, `version ${policy.version} is in use`);
    uploaded = policy.version;
    upload(policy, true);
  });
  borrowed(PATHZ_FAULTS, 'pathz.telemetry.sandbox')(router);
};
