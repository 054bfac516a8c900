// The safe frame for authz and pathz: the way back is in the journal before any policy is uploaded.
import { status } from '@grpc/grpc-js';
import { RpcError } from '../../harness/clients/grpc/errors.js';
import { endingText, rejectionOf, type AnyRotation, type Ending } from '../../harness/clients/grpc/rotation.js';
import type { Dut } from '../../harness/dut/dut.js';
import type { PolicyService, StoredPolicy } from '../../harness/dut/policies.js';
import { expectRejection } from '../../harness/journey/acceptance.js';
import type { Check, Checker } from '../../harness/journey/checks.js';
import type { JourneyContext } from '../../harness/journey/journey.js';
import { requireConsent } from '../../harness/journey/options.js';
import type { Requirement } from '../../harness/journey/requirement.js';
import type { Change } from '../../harness/safety/journal.js';
import { CannotJudge, NotTried } from '../../harness/support/errors.js';
import { newLabels, type Labels } from './labels.js';

export function labelled(content: string, { version, createdOn }: Labels = newLabels()): StoredPolicy {
  return { version, createdOn: `${createdOn}`, content };
}

export function labelsOf({ version, createdOn }: StoredPolicy): Labels {
  return { version, createdOn: BigInt(createdOn) };
}

export abstract class PolicyFrame<Policy extends StoredPolicy = StoredPolicy> {
  readonly dut: Dut;
  readonly check: Checker;
  private guard: Change | undefined;

  /** `saved` is the policy that the journey found, if any. */
  protected constructor(
    readonly context: JourneyContext,
    readonly service: PolicyService,
    readonly saved: StoredPolicy | undefined,
  ) {
    ({ dut: this.dut, check: this.check } = context);
  }

  /** What a device that had no policy is left with, if the policy cannot be removed. */
  protected abstract permissivePolicy(): StoredPolicy;

  /** Throws unless the tester will still get in under the staged policy. */
  protected abstract requireWayBack(): Promise<void>;

  /** Whether Probe on the policy in force follows this one. */
  abstract decides(policy: Policy): Promise<boolean>;

  async stage(policy: StoredPolicy, forceOverwrite = false): Promise<AnyRotation> {
    this.journalWayBack();
    return this.service.stage(this.dut, policy, forceOverwrite);
  }

  /** Uploads and cancels. Resolves to the device's rejection, if any. */
  async offer(policy: StoredPolicy): Promise<RpcError | undefined> {
    return rejectionOf(this.stage(policy));
  }

  async finalize(rotation: AnyRotation): Promise<Ending> {
    const { changes, options } = this.context;
    const { name } = this.service;
    try {
      requireConsent(options, 'policies');
      await this.requireWayBack();
    } catch (error) {
      await rotation.abandon();
      throw error;
    }
    if (this.guard?.undo?.some((step) => step.do === 'policy' && !step.saved && !step.removal)) {
      const lasting = this.guard;
      changes.anticipate({
        description: `the device had no ${name} policy, and gNSI cannot remove one, so it keeps a permissive one`,
      });
      this.guard = {
        description: lasting.description,
        undo: [{ do: 'policy', service: name, saved: this.permissivePolicy() }],
      };
      changes.anticipate(this.guard);
      changes.withdraw(lasting);
    }
    return rotation.finalize();
  }

  async commit(policy: StoredPolicy, forceOverwrite = false): Promise<Ending> {
    return this.finalize(await this.stage(policy, forceOverwrite));
  }

  /** Commits a policy that the rest of the journey builds on. */
  async establish(policy: Policy): Promise<void> {
    await this.commit(policy);
    if (!(await this.comesToDecide(policy)))
      throw new CannotJudge(`a finalized ${this.service.name} policy does not decide`);
  }

  comesToDecide(policy: Policy): Promise<boolean> {
    return this.dut.eventually(() => this.decides(policy), Boolean);
  }

  async expectDecides(check: Check, policy: Policy, which: string): Promise<boolean> {
    const decides = await this.comesToDecide(policy);
    return check.holds(decides, `${which} decides`, decides ? 'it does' : 'it does not');
  }

  /** Finalizes, and judges that the stream ends with OK and the policy stays. Skips the rest of the journey if it does not stay. */
  async judgeFinalize(row: Requirement, rotation: AnyRotation, policy: Policy): Promise<void> {
    const ending = await this.finalize(rotation);
    this.check(row, 'the end of the stream').on(rotation).equal(endingText(ending), endingText('ok'));
    if (!(await this.expectDecides(this.check(row), policy, 'the finalized policy')))
      throw new NotTried('the finalized policy does not decide');
  }

  /** While a rotation is open. */
  async judgeIntruder(row: Requirement, policy: StoredPolicy): Promise<boolean> {
    return expectRejection(
      this.check(row, 'a second rotation'),
      await this.service.intrude(this.dut, policy),
      status.UNAVAILABLE,
    );
  }

  async judgeReuse(row: Requirement, policy: StoredPolicy): Promise<boolean> {
    return expectRejection(this.check(row), await this.offer(policy), status.ALREADY_EXISTS);
  }

  /** `canonical` makes two policies equal as text if they are equivalent. */
  protected async expectFromGet(
    check: Check,
    get: () => Promise<StoredPolicy | RpcError>,
    sent: StoredPolicy,
    canonical: (policy: StoredPolicy) => string,
  ): Promise<boolean> {
    const describe = (policy: StoredPolicy | RpcError): string =>
      policy instanceof RpcError
        ? policy.summary
        : `version "${policy.version}", created_on ${policy.createdOn}, policy ${canonical(policy)}`;
    const expected = describe(sent);
    return check.equal(
      await this.dut.eventually(
        async () => describe(await get()),
        (text) => text === expected,
      ),
      expected,
    );
  }

  private journalWayBack(): void {
    if (this.guard) return;
    const { saved, service, dut } = this;
    const removal = dut.profile[service.name].removal || undefined;
    const step = saved ? { saved } : { removal, fallback: this.permissivePolicy() };
    this.guard = {
      description: `a test ${service.name} policy`,
      undo: [{ do: 'policy', service: service.name, ...step }],
    };
    this.context.changes.anticipate(this.guard);
  }
}
