// Which policy a device holds, and whose it is.
import { isDeepStrictEqual } from 'node:util';
import { Authz } from '../../proto/gen/gnsi/authz_pb.js';
import { Mode, Pathz, PolicyInstance } from '../../proto/gen/gnsi/pathz_pb.js';
import { wirePath } from '../clients/gnmi/client.js';
import { isBusy } from '../clients/grpc/rotation-lock.js';
import type { Dut } from '../dut/dut.js';
import { CALLS, GNSI_PROBES, refusalOfCall } from '../dut/harmless-calls.js';
import { installedPolicy, pathzPolicyOf, type PolicyService, type StoredPolicy } from '../dut/policies.js';
import { TEST_NAMES } from '../dut/test-names.js';
import { ConnectionError } from '../support/errors.js';
import { canonicalPolicy } from './authz-policy.js';
import { isTestPolicy, originalOf } from './test-policies.js';

/** Undefined for a device that has none. */
export type Held = StoredPolicy | undefined;

/** A device need not give a policy back in the same order or spacing each time. */
export function hasSameRules({ name }: PolicyService, ...policies: [StoredPolicy, StoredPolicy]): boolean {
  const [first, second] = policies.map((policy) =>
    canonicalPolicy(name === 'authz' ? policy : { content: JSON.stringify(pathzPolicyOf(policy)) }),
  );
  return first === second;
}

export function isSamePolicy(service: PolicyService, first: Held, second: Held): boolean {
  if (!first || !second) return first === second;
  return (
    isDeepStrictEqual({ ...first, content: '' }, { ...second, content: '' }) && hasSameRules(service, first, second)
  );
}

/** A test policy, or the permissive one that follows it. `saved` is the policy that the run found. */
export function isOfARun(service: PolicyService, policy: StoredPolicy, saved?: StoredPolicy): boolean {
  if (TEST_NAMES.version.matches(policy.version)) return true;
  // A faulty device loses or changes the version, which leaves the rules to go by.
  const byRules = service.name === 'pathz' ? { ...policy, version: TEST_NAMES.version.next() } : policy;
  if (!isTestPolicy(service.name, byRules)) return false;
  // Somebody may have read a test policy from the device, and built their next one on it.
  const original = originalOf(service.name, policy);
  return !saved || typeof original === 'string' || hasSameRules(service, original, saved);
}

/** As much of a policy as Probe tells, which is its version. Undefined if it names none. */
export async function probedPolicy(
  dut: Dut,
  service: PolicyService,
  policyInstance = PolicyInstance.ACTIVE,
): Promise<Held> {
  if (!(await dut.services.has(service.rpcs.probe))) return undefined;
  const user = 'gnsi-conformance';
  const path = wirePath('/system', dut.profile.pathz.origin);
  const get = async (): Promise<StoredPolicy> => {
    const { version } = await (service.name === 'authz'
      ? dut.call(Authz.method.probe, { user, rpc: CALLS.gnmiGet.rpc })
      : dut.call(Pathz.method.probe, { user, path, mode: Mode.READ, policyInstance }));
    return { version, createdOn: '0', content: '' };
  };
  return installedPolicy(dut, { ...service, get });
}

/** While a rotation is open, what the device shows may yet be rolled back, or be replaced by its upload. */
export async function isRotating(dut: Dut, { name }: PolicyService): Promise<boolean> {
  const call = name === 'authz' ? CALLS.authzRotate : GNSI_PROBES.pathzRotate;
  const refusal = await refusalOfCall(dut, dut.connection('gnsi'), call).catch((error: unknown) => {
    // The read that follows tells whether the device is there.
    if (!(error instanceof ConnectionError)) throw error;
  });
  return !!refusal && isBusy(refusal);
}
