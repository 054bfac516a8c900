// Keeps a run from building on a policy that is not the operator's.
import type { Dut } from '../../harness/kit/device.js';
import { CannotJudge, NotTried } from '../../harness/kit/journey.js';
import {
  installedPolicy,
  isOfARun,
  isSamePolicy,
  isTestPolicy,
  type Held,
  type PolicyService,
} from '../../harness/kit/policies.js';

/** What a whole run has seen of one service's policy. */
export class PolicyWatch {
  /** The version of a test policy that has had its time to be rolled back. */
  private stuck: string | undefined;
  /** What the last harmless upload was built on. */
  private basis: { policy: Held } | undefined;
  private hasRollbackFailed = false;
  private isUnmended = false;

  static of({ memory }: Dut, service: PolicyService): PolicyWatch {
    return memory.keep(`the ${service.name} policy`, () => new PolicyWatch(service));
  }

  private constructor(private readonly service: PolicyService) {}

  /** The policy in force. Throws a skip if that is a test policy, which an undo would install for good. */
  async original(dut: Dut): Promise<Held> {
    const { name } = this.service;
    const policy = await dut.eventually(
      () => installedPolicy(dut, this.service),
      (found) => !found || !isTestPolicy(name, found) || found.version === this.stuck,
    );
    if (!policy || !isTestPolicy(name, policy)) return policy;
    this.stuck = policy.version;
    throw new NotTried(
      `the ${name} policy in force is a test policy, of another runner or of an undo that failed. See doctor and restore`,
    );
  }

  /**
   * Before each upload that has to be harmless: whether every rollback so far has worked, or was mended. `mend` is the
   * undo of a journey that has uploaded before. Throws a skip if somebody else has changed the policy.
   */
  async isIntact(dut: Dut, saved: Held, mend?: () => Promise<void>): Promise<boolean> {
    const { service, basis } = this;
    const isDamage = (found: Held, due: Held): boolean =>
      !isSamePolicy(service, found, due) && (!found || isOfARun(service, found, due));
    this.isUnmended ||= basis !== undefined && isDamage(saved, basis.policy);
    if (this.isUnmended) return false;
    this.basis = { policy: saved };

    const read = (): Promise<Held> => installedPolicy(dut, service);
    let found = await dut.eventually(read, (policy) => !mend || this.hasRollbackFailed || !isDamage(policy, saved));
    if (mend && isDamage(found, saved)) {
      this.hasRollbackFailed = true;
      await mend().catch((error: unknown) => {
        // It is tried again, and reported, when the journey ends.
        if (!(error instanceof CannotJudge)) throw error;
      });
      found = await read();
      this.isUnmended = isDamage(found, saved);
    }
    if (!this.isUnmended && !isSamePolicy(service, found, saved))
      throw new NotTried(`somebody else has changed the ${service.name} policy during the journey`);
    return !this.isUnmended;
  }
}
