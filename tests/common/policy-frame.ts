// The safe frame for authz and pathz: the way back is in the journal before any policy is uploaded.
import { status } from '@grpc/grpc-js';
import { requireChannel, type Change, type PolicyStep } from '../../harness/kit/changes.js';
import { TEST_NAMES, type ConfigStep, type Dut } from '../../harness/kit/device.js';
import {
  endingText,
  finalizeInTime,
  orRefusal,
  rejectionOf,
  RpcError,
  type AnyRotation,
  type Ending,
} from '../../harness/kit/grpc.js';
import {
  asSetUp,
  expectRejection,
  missingConsent,
  NotTried,
  orSkip,
  restingOn,
  Skip,
  Unmet,
  type Check,
  type Checker,
  type JourneyContext,
  type Requirement,
} from '../../harness/kit/journey.js';
import { probedPolicy, type PolicyService, type StoredPolicy } from '../../harness/kit/policies.js';
import { PolicyInstance } from '../../proto/gen/gnsi/pathz_pb.js';
import { newLabels, type Labels } from './labels.js';
import { quotePolicy } from './policy-quote.js';
import { PolicyWatch } from './policy-watch.js';

export function labelled(content: string, { version, createdOn }: Labels = newLabels()): StoredPolicy {
  return { version, createdOn: `${createdOn}`, content };
}

export function labelsOf({ version, createdOn }: StoredPolicy): Labels {
  return { version, createdOn: BigInt(createdOn) };
}

/** The policy that a journey found: undefined if the device has none, and 'unread' if it lacks Get. */
export type SavedPolicy = StoredPolicy | undefined | 'unread';

export async function savedPolicy(dut: Dut, service: PolicyService): Promise<SavedPolicy> {
  return (await dut.services.has(service.rpcs.get)) ? PolicyWatch.of(dut, service).original(dut) : 'unread';
}

export abstract class PolicyFrame<Policy extends StoredPolicy = StoredPolicy> {
  readonly dut: Dut;
  readonly check: Checker;
  private guard: Change | undefined;
  /** Why the vendor's way to remove a policy cannot be taken, once that was seen. */
  private brokenRemoval: Skip | undefined;
  hasFinalized = false;

  protected constructor(
    readonly context: JourneyContext,
    readonly service: PolicyService,
    readonly saved: SavedPolicy,
    /** The row that obliges the device to take a valid policy, and to keep it after Finalize. */
    private readonly commitRow: Requirement,
  ) {
    ({ dut: this.dut, check: this.check } = context);
  }

  /** What a device that had no policy is left with, if the policy cannot be removed. */
  protected abstract permissivePolicy(): StoredPolicy;

  /** Throws unless the tester will still get in under the staged policy. */
  protected abstract requireWayBack(): Promise<void>;

  /** Whether this is the policy in force. Throws a Skip if the device offers no way to tell. */
  abstract decides(policy: Policy): Promise<boolean>;

  /** Why the upload cannot be shown to leave every other client's rights as they are, even if it stays for good. */
  protected abstract harmOf(policy: StoredPolicy): string | undefined;

  /** Why only harmless policies can be uploaded in this run, if so. */
  get missingUploadConsent(): string | undefined {
    return missingConsent(this.context.options, 'policy-uploads');
  }

  /** The skip for what only a policy that touches other clients could show. */
  withoutUploadConsent(because: string): NotTried {
    return new NotTried(`${because}. Going on ${this.missingUploadConsent ?? ''}`);
  }

  /** Every upload passes here first. */
  protected requireHarmless(policy: StoredPolicy): void {
    const harm = this.missingUploadConsent && this.harmOf(policy);
    if (harm) throw this.withoutUploadConsent(harm);
  }

  async stage(policy: StoredPolicy, forceOverwrite = false): Promise<AnyRotation> {
    await this.prepareUpload(policy);
    return this.service.stage(this.dut, policy, forceOverwrite);
  }

  /** A further upload on the stream of a staged one. A rejection is thrown, and ends the rotation. */
  async restage(rotation: AnyRotation, policy: StoredPolicy, forceOverwrite = false): Promise<void> {
    await this.prepareFurtherUpload(policy);
    await this.service.restage(rotation, policy, forceOverwrite);
  }

  /** Uploads on a second stream while a rotation is open, and cancels. Resolves to the device's rejection, if any. */
  async intrude(policy: StoredPolicy): Promise<RpcError | undefined> {
    await this.prepareFurtherUpload(policy);
    return this.service.intrude(this.dut, policy);
  }

  /** For an upload that comes while one that has passed `prepareUpload` is open. */
  protected prepareFurtherUpload(policy: StoredPolicy): Promise<void> | void {
    this.requireHarmless(policy);
  }

  /** For every upload that opens a rotation. */
  protected async prepareUpload(policy: StoredPolicy): Promise<void> {
    const { dut, saved, guard } = this;
    this.requireHarmless(policy);
    if (this.missingUploadConsent && saved !== 'unread') {
      const mend = async (change: Change): Promise<void> => {
        await this.context.changes.undoNow(dut, change);
        this.guard = undefined;
      };
      if (!(await PolicyWatch.of(dut, this.service).isIntact(dut, saved, guard && (() => mend(guard)))))
        throw this.withoutUploadConsent('the device did not roll an upload back, and the undo did not mend that');
    }
    if (!saved) await this.tryRemoval();
    this.journalWayBack();
  }

  /** Skips what follows if only the vendor's removal could undo a Finalize, and that cannot be sent. */
  async requireRemoval(): Promise<void> {
    if (typeof this.saved !== 'object') await this.tryRemoval();
    if (this.brokenRemoval) throw new NotTried(`${this.brokenRemoval.message} (profile.${this.service.name}.removal)`);
  }

  /** Stages a valid policy that the journey builds on. */
  stageAsSetUp(policy: StoredPolicy): Promise<AnyRotation> {
    return asSetUp(this.commitRow, 'the upload of a valid policy', this.stage(policy));
  }

  /** Uploads and cancels. Resolves to the device's rejection, if any. */
  async offer(policy: StoredPolicy): Promise<RpcError | undefined> {
    return rejectionOf(this.stage(policy));
  }

  /** Why nothing can be finalized in this run, if that is for want of a consent. */
  get missingConsent(): string | undefined {
    const { options } = this.context;
    return (
      missingConsent(options, 'policies') ??
      (this.saved === 'unread' ? missingConsent(options, 'unread-policies') : undefined)
    );
  }

  async finalize(rotation: AnyRotation): Promise<Ending> {
    try {
      if (this.missingConsent) throw new NotTried(this.missingConsent);
      this.context.changes.admit(`${this.service.name}-policy:${this.saved === 'unread' ? 'unread' : 'finalized'}`);
      await this.requireRemoval();
      await this.requireWayBack();
    } catch (error) {
      await rotation.abandon();
      throw error;
    }
    if (!this.hasFinalized) await this.journalLastingChange();
    this.hasFinalized = true;
    return finalizeInTime(rotation);
  }

  async commit(policy: StoredPolicy, forceOverwrite = false): Promise<Ending> {
    return this.finalize(await this.stage(policy, forceOverwrite));
  }

  /** Commits a policy that the rest of the journey builds on. Where nothing can confirm that, Finalize is believed. */
  async establish(policy: Policy): Promise<void> {
    const ending = await this.finalize(await this.stageAsSetUp(policy));
    const subject = 'a finalized policy';
    if (ending instanceof RpcError)
      throw new Unmet(this.commitRow, { subject, expected: 'no error', actual: endingText(ending) });
    if ((await orSkip(this.comesToDecide(policy))) === false)
      throw new Unmet(this.commitRow, { subject, expected: 'it decides', actual: 'it does not decide' });
  }

  comesToDecide(policy: Policy): Promise<boolean> {
    return this.dut.eventually(() => this.decides(policy), Boolean);
  }

  /** False also where the device offers no way to tell, which skips the check. */
  async expectDecides(check: Check, policy: Policy, which: string): Promise<boolean> {
    const decides = await orSkip(this.comesToDecide(policy));
    if (decides instanceof Skip) check.skip(decides);
    else check.holds(decides, `${which} decides`, decides ? 'it does' : 'it does not');
    return decides === true;
  }

  /** Finalizes, and judges that no error follows and the policy stays. If not, the rest of the journey is skipped. */
  async judgeFinalize(row: Requirement, rotation: AnyRotation, policy: Policy): Promise<void> {
    const ending = await this.finalize(rotation);
    const check = this.check(row, 'after Finalize').on(rotation);
    const decides = ending instanceof RpcError ? false : await orSkip(this.comesToDecide(policy));
    if (decides instanceof Skip) return check.skip(decides);
    const actual =
      ending instanceof RpcError ? endingText(ending) : `the policy ${decides ? 'decides' : 'does not decide'}`;
    if (!check.holds(decides, 'no error, and the policy decides', actual))
      throw restingOn(row, 'a finalized policy does not stay');
  }

  /** While a rotation is open. */
  async judgeIntruder(row: Requirement, policy: StoredPolicy): Promise<boolean> {
    return expectRejection(this.check(row, 'a second rotation'), await this.intrude(policy), status.UNAVAILABLE);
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
        : `version "${policy.version}", created_on ${policy.createdOn}, policy ${quotePolicy(this.dut, this.service.name, policy, canonical)}`;
    if (this.saved === 'unread') {
      check.skip(await this.dut.services.lackOf(this.service.rpcs.get));
      return false;
    }
    const expected = describe(sent);
    return check.equal(
      await this.dut.eventually(
        async () => describe(await get()),
        (text) => text === expected,
      ),
      expected,
    );
  }

  private async tryRemoval(): Promise<void> {
    const proof = await orSkip(requireChannel(this.dut, this.removal ?? []));
    if (proof instanceof Skip) this.brokenRemoval = proof;
  }

  private journalWayBack(): void {
    const { saved, removal } = this;
    // Only the device's own rollback can bring back a policy that was never read.
    if (!this.guard && saved !== 'unread')
      this.guardBy(saved ? { saved } : { removal, fallback: this.permissivePolicy() });
  }

  /** Notes what a Finalize costs for good, and moves the way back to the best that is left. */
  private async journalLastingChange(): Promise<void> {
    const { saved, removal, context, service, guard } = this;
    if (saved === 'unread') {
      const staged = await orRefusal(probedPolicy(this.dut, service, PolicyInstance.SANDBOX));
      const hidesVersion = staged instanceof RpcError || !TEST_NAMES.version.matches(staged?.version ?? '');
      const rest = removal ? 'it now has none' : 'it keeps a permissive one';
      context.changes.anticipate({
        kind: `${service.name}-policy`,
        description: `any ${service.name} policy that the device had could not be read, and ${rest}`,
      });
      this.guardBy({ isUnread: true, hidesVersion, removal, fallback: this.permissivePolicy() });
    } else if (!saved && !removal) {
      context.changes.anticipate({
        kind: `${service.name}-policy`,
        description: `the device had no ${service.name} policy, and gNSI cannot remove one, so it keeps a permissive one`,
      });
      this.guardBy({ saved: this.permissivePolicy(), orNone: true }, guard);
    }
  }

  private guardBy(step: Omit<PolicyStep, 'do' | 'service'>, replaced?: Change): void {
    const { name } = this.service;
    this.guard = {
      kind: `${name}-policy`,
      description: `a test ${name} policy`,
      undo: [{ do: 'policy', service: name, ...step }],
    };
    this.context.changes.replace(replaced, this.guard);
  }

  private get removal(): ConfigStep[] | undefined {
    return (!this.brokenRemoval && this.dut.profile[this.service.name].removal) || undefined;
  }
}
