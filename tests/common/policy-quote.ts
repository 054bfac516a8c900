import { createHash } from 'node:crypto';
import { create } from '@bufbuild/protobuf';
import type { Dut } from '../../harness/kit/device.js';
import {
  pathzContent,
  pathzPolicyOf,
  policyOriginsOf,
  type PolicyService,
  type StoredPolicy,
} from '../../harness/kit/policies.js';
import { GetResponseSchema as AuthzGetSchema } from '../../proto/gen/gnsi/authz_pb.js';
import { GetResponseSchema as PathzGetSchema } from '../../proto/gen/gnsi/pathz_pb.js';

/** For a finding. A digest of the whole stands for the operator's rules, so that texts still differ where policies do. */
export function quotePolicy(
  dut: Dut,
  service: PolicyService['name'],
  policy: StoredPolicy,
  canonical: (policy: StoredPolicy) => string,
): string {
  const message =
    service === 'authz'
      ? create(AuthzGetSchema, { policy: policy.content })
      : create(PathzGetSchema, { policy: pathzPolicyOf(policy) });
  const withheld = policyOriginsOf(dut).withhold(message);
  if (withheld === 0) return canonical(policy);
  const content = typeof message.policy === 'object' ? pathzContent(message.policy) : (message.policy ?? '');
  const digest = createHash('sha256').update(canonical(policy)).digest('hex').slice(0, 16);
  return `(digest ${digest}; parts of the device's own policy withheld: ${withheld}) ${canonical({ ...policy, content })}`;
}
