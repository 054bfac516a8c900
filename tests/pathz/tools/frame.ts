import type { DescMethod } from '@bufbuild/protobuf';
import type { Change } from '../../../harness/kit/changes.js';
import { wirePath } from '../../../harness/kit/gnmi.js';
import {
  answerText,
  orRefusal,
  rejectionOf,
  RpcError,
  rpcName,
  type AnyRotation,
  type Ending,
} from '../../../harness/kit/grpc.js';
import { NotTried, Skip, Unmet, type Check, type JourneyContext } from '../../../harness/kit/journey.js';
import {
  getPathz,
  harmOfUpload,
  installedPolicy,
  isSamePolicy,
  POLICY_SERVICES,
  type StoredPolicy,
} from '../../../harness/kit/policies.js';
import { uniqueVersion } from '../../../harness/kit/ssh.js';
import { Action, Pathz, PolicyInstance, type ProbeResponse } from '../../../proto/gen/gnsi/pathz_pb.js';
import { nameIn } from '../../common/enums.js';
import type { Labels } from '../../common/labels.js';
import { labelled, PolicyFrame, savedPolicy, type SavedPolicy } from '../../common/policy-frame.js';
import { testerNames } from '../../common/tester.js';
import { pathz } from '../requirements.js';
import { noteRules, Overlay } from './overlay.js';
import { attempted } from './own-reads.js';
import { patiently } from './patience.js';
import {
  canonicalRules,
  deny,
  encodeRules,
  permit,
  READ,
  WRITE,
  type PathRule,
  type PathRules,
  type Question,
} from './policies.js';
import { Canary, harmToSubscribers } from './subscribers.js';

export const ACTIVE = PolicyInstance.ACTIVE;
export const SANDBOX = PolicyInstance.SANDBOX;
export const PATHZ_PROBE = { rpc: rpcName(Pathz.method.probe) };
export const PATHZ_GET = { rpc: rpcName(Pathz.method.get) };

/** A policy with a user that only it names, so that Probe tells it from any other. */
export interface MarkedRules extends StoredPolicy {
  marker: string;
  /** It lacks the rules that keep the tester in. */
  leavesTesterOut: boolean;
}

/** How this device wants rules written. */
interface Spelling {
  origin: string;
  /** No source says that the empty root path is valid in a rule, so it is dropped if the device rejects it. */
  keptPaths?: string[];
}

const TEST_TREES = ['/system', '/interfaces'];

export function instanceLeaves(instance: PolicyInstance): string {
  return `/system/gnmi-pathz-policies/policies/policy[instance=${PolicyInstance[instance]}]/state/`;
}

export class PathzFrame extends PolicyFrame<MarkedRules> {
  readonly spelling = this.dut.memory.keep<Spelling>(PathzFrame, () => ({ origin: this.dut.profile.pathz.origin }));
  /** A leaf that a policy is known to hide from the tester, and so shows when it is let in again. */
  guardedLeaf: string | undefined;
  /** Whether the policy that was last finalized leaves the tester out, and whether any has. */
  isTesterOut = false;
  hasLeftTesterOut = false;
  /** The policy that the journey found, if there is one and it could be read. */
  readonly found = this.saved === 'unread' ? undefined : this.saved;
  private readonly overlay = this.found && this.missingUploadConsent ? new Overlay(this.found) : undefined;
  private readonly canary = new Canary(this.dut);
  private readonly sentVersions = new Set<string>();
  private staged: StoredPolicy | MarkedRules | undefined;
  private readmission: Change | undefined;

  private constructor(
    context: JourneyContext,
    saved: SavedPolicy,
    /** The skip for whatever needs the RPC, if the device lacks it. */
    readonly lacks: Record<'get' | 'probe', NotTried | undefined>,
  ) {
    super(context, POLICY_SERVICES.pathz, saved, pathz.rotate.commit);
  }

  /** For a journey that uploads nothing. */
  static async readOnly(context: JourneyContext): Promise<PathzFrame> {
    const { dut } = context;
    const lackOf = async (method: DescMethod): Promise<NotTried | undefined> =>
      (await dut.services.has(method)) ? undefined : dut.services.lackOf(method);
    const lacks = { get: await lackOf(Pathz.method.get), probe: await lackOf(Pathz.method.probe) };
    return new PathzFrame(context, await savedPolicy(dut, POLICY_SERVICES.pathz), lacks);
  }

  static async open(context: JourneyContext): Promise<PathzFrame> {
    const frame = await PathzFrame.readOnly(context);
    // Only rules for the tester name the root path, and without consent there are none.
    if (frame.missingUploadConsent) await frame.dut.services.require(Pathz.method.rotate);
    else if (!frame.spelling.keptPaths) {
      const withRoot = ['/', ...TEST_TREES];
      const isRejected = await frame.offer(frame.policyOf({ rules: fullAccess(testerNames(frame.dut), withRoot) }));
      frame.spelling.keptPaths = isRejected ? TEST_TREES : withRoot;
    }
    return frame;
  }

  /** The skip for what only Get or Probe could show, on a device with neither. */
  get blindness(): NotTried | undefined {
    return this.lacks.get && this.lacks.probe;
  }

  /** The rules with a marker: laid over the operator's policy or, with consent, in its place and with the tester kept in. */
  policyOf({ rules, groups }: PathRules, labels?: Labels, leavesTesterOut = false): MarkedRules {
    const { origin } = this.spelling;
    const marker = uniqueVersion();
    const marked = [...rules, permit({ user: marker }, READ, '/system'), deny({ user: marker }, READ, '/interfaces')];
    const kept = leavesTesterOut ? [] : this.keptAccess(testerNames(this.dut));
    const content =
      this.overlay?.contentWith({ rules: marked, groups }, origin) ??
      encodeRules({ rules: [...marked, ...kept, ...(this.saved ? [] : noteRules('none'))], groups }, origin);
    return { ...labelled(content, labels), marker, leavesTesterOut };
  }

  /** As much as the tester has under any policy that keeps it in. */
  keptAccess(users: readonly string[]): PathRule[] {
    return fullAccess(users, this.spelling.keptPaths ?? TEST_TREES);
  }

  get(instance: PolicyInstance): Promise<StoredPolicy | RpcError> {
    return orRefusal(getPathz(this.dut, instance));
  }

  probe(
    policyInstance: PolicyInstance,
    { user, mode, path, origin = this.spelling.origin }: Omit<Question, 'isPermitted'> = {
      user: 'gnsi-conformance',
      mode: READ,
      path: '/system',
    },
  ): Promise<ProbeResponse | RpcError> {
    const name = this.overlay?.nameOf(user) ?? user;
    const request = { user: name, mode, policyInstance, path: wirePath(path, origin) };
    return orRefusal(this.dut.call(Pathz.method.probe, request));
  }

  /** PERMIT, DENY, or whatever else Probe answers. */
  async actionFor(instance: PolicyInstance, question: Omit<Question, 'isPermitted'>): Promise<string> {
    const answer = await this.probe(instance, question);
    if (!(answer instanceof RpcError)) return nameIn(Action, answer.action);
    if (answer.isAboutAccess && !answer.hasControl) throw answer;
    return answer.summary;
  }

  async probesAs({ marker: user }: MarkedRules, instance: PolicyInstance): Promise<boolean> {
    const actions = await Promise.all(TEST_TREES.map((path) => this.actionFor(instance, { user, mode: READ, path })));
    return actions.join() === 'PERMIT,DENY';
  }

  /** Whether Get or Probe gives the policy's version for this instance. */
  async namesVersion({ version }: StoredPolicy, instance: PolicyInstance): Promise<boolean> {
    const answers = [!this.lacks.get && (await this.get(instance)), !this.lacks.probe && (await this.probe(instance))];
    return answers.some((answer) => answer && !(answer instanceof RpcError) && answer.version === version);
  }

  /** Whether telemetry does. */
  async reportsVersion({ version }: StoredPolicy, instance: PolicyInstance): Promise<boolean> {
    const reading = await attempted(this.dut.gnmi.leaf(`${instanceLeaves(instance)}version`));
    return !(reading instanceof Skip) && reading.value === version;
  }

  /** Without Probe, only the version tells. */
  async decides(policy: MarkedRules): Promise<boolean> {
    if (!this.lacks.probe) return this.probesAs(policy, ACTIVE);
    if (await this.namesVersion(policy, ACTIVE)) return true;
    // Telemetry is closed to the tester then.
    if (policy.leavesTesterOut) throw this.lacks.probe;
    return this.reportsVersion(policy, ACTIVE);
  }

  /** Telemetry is not compulsory, so its silence alone is not held against a commit. */
  override async comesToDecide(policy: MarkedRules): Promise<boolean> {
    const decides = await patiently(this.dut, 'a commit', () => this.decides(policy), Boolean);
    if (!decides && this.blindness) throw this.blindness;
    return decides;
  }

  expectReturned(check: Check, policy: StoredPolicy, instance = ACTIVE): Promise<boolean> {
    return this.expectFromGet(check.on(PATHZ_GET), () => this.get(instance), policy, canonicalRules);
  }

  override async stage(policy: StoredPolicy | MarkedRules, forceOverwrite = false): Promise<AnyRotation> {
    // The first Finalize adds to the journal, and the readmission has to come after that.
    if (leavesTesterOut(policy) && !this.hasFinalized) await this.establish(this.policyOf({ rules: [] }));
    this.noteStaged(policy);
    const stage = (): Promise<AnyRotation> => super.stage(policy, forceOverwrite);
    return this.overlay ? this.canary.through(stage) : stage();
  }

  /** An overlay that has stayed harms nobody, while each undo is a Finalize that ends all subscriptions. So that waits. */
  protected override async prepareUpload(policy: StoredPolicy): Promise<void> {
    const hasStayed =
      this.overlay && this.sentVersions.size > 0 && this.isOwn(await installedPolicy(this.dut, this.service));
    if (hasStayed) this.requireHarmless(policy);
    else await super.prepareUpload(policy);
    this.sentVersions.add(policy.version);
  }

  /** Like `offer`, for an upload whose rollback is being judged: nothing is mended first. */
  async offerAgain(policy: StoredPolicy): Promise<RpcError | undefined> {
    this.requireHarmless(policy);
    await this.requireSameBase();
    return rejectionOf(this.service.stage(this.dut, policy));
  }

  /** An overlay may be refused for what it was laid over, such as its size, which says nothing about a valid upload. */
  override async stageAsSetUp(policy: StoredPolicy): Promise<AnyRotation> {
    try {
      return await super.stageAsSetUp(policy);
    } catch (error) {
      const refusal = this.overlay && error instanceof Unmet && (await this.offer(this.policyOf({ rules: [] })));
      if (!refusal) throw error;
      throw this.withoutUploadConsent(`the pathz policy in force, with a few rules added, is ${answerText(refusal)}`);
    }
  }

  override async restage(rotation: AnyRotation, policy: StoredPolicy, forceOverwrite = false): Promise<void> {
    if (leavesTesterOut(policy) && !this.hasFinalized)
      throw new Error('only a first upload can prepare the readmission');
    this.noteStaged(policy);
    await super.restage(rotation, policy, forceOverwrite);
  }

  protected override async prepareFurtherUpload(policy: StoredPolicy): Promise<void> {
    this.requireHarmless(policy);
    await this.requireSameBase();
    this.sentVersions.add(policy.version);
  }

  override async finalize(rotation: AnyRotation): Promise<Ending> {
    this.isTesterOut = this.staged !== undefined && leavesTesterOut(this.staged);
    this.hasLeftTesterOut ||= this.isTesterOut;
    return super.finalize(rotation);
  }

  /** Skips what follows unless this run may upload a policy. */
  requireLeaveToUpload(): void {
    this.requireHarmless(this.policyOf({ rules: [] }));
  }

  /** Skips what follows unless this run may finalize a policy. */
  requireLeaveToFinalize(): void {
    const { removal, fullAccess: users } = this.dut.profile.pathz;
    if (this.missingConsent) throw new NotTried(this.missingConsent);
    if (!this.saved && !removal && users.length === 0) {
      throw new NotTried(
        'the device has no policy, and no rule can mean "every user". Give profile.pathz.removal, or the users to leave in profile.pathz.fullAccess',
      );
    }
  }

  protected override harmOf(policy: StoredPolicy): string | undefined {
    if (this.found) return harmToSubscribers(this.dut) ?? harmOfUpload(policy, this.found);
    return this.saved === 'unread'
      ? 'without Get, a test policy cannot be built on the pathz policy in force'
      : 'the device has no pathz policy, and since no rule can mean "every user", any would shut users out';
  }

  protected permissivePolicy(): StoredPolicy {
    const rules = this.keptAccess([...testerNames(this.dut), ...this.dut.profile.pathz.fullAccess]);
    return labelled(encodeRules({ rules }, this.spelling.origin));
  }

  protected async requireWayBack(): Promise<void> {
    this.requireLeaveToFinalize();
    const { staged } = this;
    if (this.lacks.probe || !staged || leavesTesterOut(staged)) return;
    for (const user of testerNames(this.dut)) {
      // A sandbox that cannot be probed has its own row, and pathz does not govern the gNSI calls that undo it.
      const answer = await this.probe(SANDBOX, { user, mode: WRITE, path: '/system' });
      if (answer instanceof RpcError || answer.version !== staged.version || answer.action !== Action.DENY) continue;
      const subject = `${user} to write /system under a policy that permits it`;
      throw new Unmet(pathz.match.subtreeAndMode, { subject, expected: 'PERMIT', actual: 'DENY' });
    }
  }

  /** An overlay is harmless only while the policy under it is still the operator's latest. */
  private async requireSameBase(): Promise<void> {
    if (!this.overlay) return;
    const now = await installedPolicy(this.dut, this.service);
    if (!this.isOwn(now) && !isSamePolicy(this.service, now, this.overlay.base))
      throw new NotTried('the pathz policy has changed during the journey');
  }

  private noteStaged(policy: StoredPolicy): void {
    if (leavesTesterOut(policy) && this.saved === 'unread') this.journalReadmission();
    this.staged = policy;
  }

  private isOwn(policy: StoredPolicy | undefined): boolean {
    return policy !== undefined && this.sentVersions.has(policy.version);
  }

  /**
   * A vendor's removal may need gNMI, so this has to be newer in the journal. Only for a device without Get, whose
   * policy is given up anyway: elsewhere the undo looks at the policy first, and lets the suite in by itself.
   */
  private journalReadmission(): void {
    const { changes } = this.context;
    const earlier = this.readmission;
    const step = { fallback: this.permissivePolicy(), isUnread: true, reopens: this.guardedLeaf };
    this.readmission = {
      kind: 'pathz-policy',
      description: 'a test pathz policy that shuts the suite out of gNMI',
      undo: [{ do: 'policy', service: 'pathz', ...step }],
    };
    changes.replace(earlier, this.readmission);
  }
}

function leavesTesterOut(policy: StoredPolicy | MarkedRules): boolean {
  return 'leavesTesterOut' in policy && policy.leavesTesterOut;
}

function fullAccess(users: readonly string[], paths: readonly string[]): PathRule[] {
  return [...new Set(users)].flatMap((user) =>
    paths.flatMap((path) => [permit({ user }, READ, path), permit({ user }, WRITE, path)]),
  );
}
