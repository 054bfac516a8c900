import { isDeepStrictEqual } from 'node:util';
import {
  answerText,
  CALLS,
  orRefusal,
  RpcError,
  rpcName,
  statusOfCall,
  type AnyRotation,
  type Ending,
  type HarmlessCall,
  type Rotation,
} from '../../../harness/kit/grpc.js';
import {
  asSetUp,
  CannotJudge,
  NotApplicable,
  NotTried,
  orSkip,
  Skip,
  Unmet,
  type Check,
  type JourneyContext,
} from '../../../harness/kit/journey.js';
import {
  AUTHZ_ROTATION,
  authzUpload,
  canonicalPolicy,
  harmOfAuthz,
  IN_PLACE_OF_NONE,
  matchOf,
  overlay,
  parseAuthz,
  PERMISSIVE_AUTHZ,
  POLICY_SERVICES,
  rulesInForce,
  type AuthzDocument,
  type AuthzRule,
  type Rules,
  type StoredPolicy,
} from '../../../harness/kit/policies.js';
import { uniqueVersion } from '../../../harness/kit/ssh.js';
import {
  Authz,
  ProbeResponse_Action as Action,
  type ProbeResponse,
  type RotateAuthzRequest,
  type RotateAuthzRequestSchema,
  type RotateAuthzResponseSchema,
} from '../../../proto/gen/gnsi/authz_pb.js';
import { judgeEchoIfReported, labelEchoes, type Labels } from '../../common/labels.js';
import { labelled, labelsOf, PolicyFrame, savedPolicy } from '../../common/policy-frame.js';
import { testerNames } from '../../common/tester.js';
import { authz } from '../requirements.js';
import { Markers } from './enforcement.js';
import { TURNED_AWAY, type RealCell } from './outcomes.js';
import { allowing, attemptOf, Overlay } from './overlay.js';
import { OwnCalls } from './own-calls.js';
import { AUTHZ_RPCS, namesRole, policyText, principalOf, ruleFor, type Cell } from './policies.js';

const ALLOW_ALL: Rules = { allow: [{ name: 'allow all' }] };
const UNKNOWN_RULES = { allow: [], deny: [] };

type RequestFields = Partial<Pick<RotateAuthzRequest, 'forceOverwrite' | 'authzProfileId'>>;
export type AuthzRotation = Rotation<typeof RotateAuthzRequestSchema, typeof RotateAuthzResponseSchema>;

export const POLICY_LEAVES = '/system/aaa/authorization/state/grpc-authz-policy-';
export const PROBE = { rpc: rpcName(Authz.method.probe) };

/** Two rules that only this policy has, so that Probe tells it from any other without relying on patterns or defaults. */
function markersOf(version: string): [allowed: string, denied: string] {
  return [`marker/${version}/allowed`, `marker/${version}/denied`];
}

export class AuthzFrame extends PolicyFrame<MarkedPolicy> {
  /** What tells policies apart on a device without Probe, or why nothing does. */
  private markers: Markers | Skip | undefined;
  private readonly deniedToTester = new Set<HarmlessCall>();
  private readonly found = this.saved === 'unread' ? undefined : this.saved;
  /** Without consent, test rules are laid over the device's own. Where those are not known, nothing is uploaded. */
  readonly overlay = this.missingUploadConsent ? new Overlay(rulesInForce(this.found) ?? UNKNOWN_RULES) : undefined;

  /** For a journey that never asks which policy decides. */
  static async bare(context: JourneyContext): Promise<AuthzFrame> {
    const { dut } = context;
    const service = POLICY_SERVICES.authz;
    const frame = new AuthzFrame(context, service, await savedPolicy(dut, service), authz.rotate.commit);
    if (!(await dut.services.has(Authz.method.probe))) frame.markers = await dut.services.lackOf(Authz.method.probe);
    // A device may take a while to enforce a change, and the next journey must not run into a test policy.
    context.changes.outwait('a test authz policy', async (cleaner) => {
      if (frame.deniedToTester.size === 0) return true;
      const own = await OwnCalls.open(cleaner);
      return (
        (
          await own.denied(
            cleaner,
            own.admitted.filter((call) => frame.deniedToTester.has(call)),
          )
        ).length === 0
      );
    });
    return frame;
  }

  static async open(context: JourneyContext): Promise<AuthzFrame> {
    const frame = await AuthzFrame.bare(context);
    await frame.ownCalls();
    if (!frame.hasProbe) frame.markers = await Markers.open(frame);
    return frame;
  }

  get hasProbe(): boolean {
    return this.markers === undefined;
  }

  get markerCalls(): readonly HarmlessCall[] {
    return this.markers instanceof Markers ? this.markers.calls : [];
  }

  async requireFactoryState(): Promise<void> {
    const { dut, saved } = this;
    if (saved === 'unread') throw await dut.services.lackOf(Authz.method.get);
    if (saved && dut.profile.authz.removal) throw new NotTried('the device has an authz policy. Remove it for one run');
    if (saved) throw new NotApplicable('the device has an authz policy, and no way is known to remove one');
  }

  ownCalls(): Promise<OwnCalls> {
    return OwnCalls.open(this.dut);
  }

  /** Keeps the tester in. */
  get keepAlive(): AuthzRule {
    return { name: 'keep-alive', source: { principals: this.testerPrincipals } };
  }

  /** Skips what follows unless this run may upload a policy. */
  requireLeaveToUpload(): void {
    this.requireHarmless(this.policyOf({ allow: [] }));
  }

  /** The skip for a cell that the overlay cannot show. */
  hiddenByOverlay(): NotTried {
    return this.withoutUploadConsent(
      "rules that concern test identities alone cannot show all of it on this device's policy",
    );
  }

  /** A valid policy without markers, whose last allow rule is this one. */
  documentWith(rule: AuthzRule): AuthzDocument {
    const overlaid = this.overlay && overlay(this.found, { allow: [rule] });
    return overlaid ?? { name: 'test', allow_rules: [this.keepAlive, ...this.note, rule] };
  }

  /**
   * The rules with markers: laid over the device's own or, with consent, in their place and with the keep-alive rule.
   * `labels` can repeat those of another policy.
   */
  policyOf(rules: Rules, labels?: Labels): MarkedPolicy {
    return this.marked(rules, this.keepAlive, labels);
  }

  /** The rules, where those for the role are the tester's too. Beyond them the tester keeps only authz. */
  playing(role: string, { allow, deny = [] }: Rules, calls: readonly HarmlessCall[]): MarkedPolicy {
    const cast = (rule: AuthzRule): AuthzRule => {
      const principals = rule.source?.principals ?? [];
      return namesRole(principals, role)
        ? { ...rule, source: { principals: [...principals, ...this.testerPrincipals] } }
        : rule;
    };
    for (const call of calls) this.deniedToTester.add(call);
    const paths = [...AUTHZ_RPCS, ...this.markerCalls.map(({ rpc }) => rpc)];
    return this.marked({ allow: allow.map(cast), deny: deny.map(cast) }, { ...this.keepAlive, request: { paths } });
  }

  /** It has no markers. */
  denyingTester(calls: readonly HarmlessCall[]): StoredPolicy {
    return labelled(
      policyText(uniqueVersion(), { allow: [this.keepAlive, ...this.note], deny: this.testerDenials(calls) }),
    );
  }

  get(): Promise<StoredPolicy | RpcError> {
    return orRefusal(this.service.get(this.dut));
  }

  probe(role: string, rpc: string): Promise<ProbeResponse> {
    return this.dut.call(Authz.method.probe, { user: principalOf(role), rpc });
  }

  async decides({ name, deniedMarkers }: MarkedPolicy): Promise<boolean> {
    const { markers, dut } = this;
    if (markers instanceof Skip) throw markers;
    if (markers) return isDeepStrictEqual(await (await this.ownCalls()).denied(dut, markers.calls), deniedMarkers);
    const [first, second] = await this.probeMarkers(name);
    return first?.action === Action.PERMIT && second?.action === Action.DENY;
  }

  /** Where an allow rule is for everybody, only a deny rule tells a policy apart. */
  override async comesToDecide(policy: MarkedPolicy): Promise<boolean> {
    if (await super.comesToDecide(policy)) return true;
    const [, role] = markersOf(policy.name);
    const attempt = attemptOf({ role, call: this.markedCall(policy.name) ?? CALLS.gnoiTime });
    if (!this.hasProbe || matchOf(parseAuthz(policy.content)?.allow_rules, attempt) !== 'yes') return false;
    const [, answer] = await this.probeMarkers(policy.name);
    if (answer?.version !== policy.version || answer.action !== Action.PERMIT) return false;
    const subject = 'Probe of a caller whom both a deny rule and an allow rule match';
    throw new Unmet(authz.eval.denyFirst, { subject, expected: 'DENY', actual: 'PERMIT' });
  }

  /** An overlay may be refused for what it was laid over, such as its size, which says nothing about a valid upload. */
  async stageValid(policy: StoredPolicy): Promise<AnyRotation> {
    const answer = await orRefusal(this.stage(policy));
    if (!(answer instanceof RpcError)) return answer;
    if (!this.overlay || !this.found || answer.isAboutAccess) throw answer;
    throw this.withoutUploadConsent(`the authz policy in force, with a few rules added, is ${answerText(answer)}`);
  }

  override stageAsSetUp(policy: StoredPolicy): Promise<AnyRotation> {
    return asSetUp(authz.rotate.commit, 'the upload of a valid policy', this.stageValid(policy));
  }

  /** A device may take it for its one policy. */
  stageInProfile(authzProfileId: string, policy: StoredPolicy): Promise<AnyRotation> {
    return this.stageWith(policy, { upload: { authzProfileId } });
  }

  /** Like `stage`, with further fields in the upload and in the Finalize to come. The stream takes `uploadAgain`. */
  async stageWith(
    policy: StoredPolicy,
    fields: { upload?: RequestFields; finalize?: RequestFields } = {},
  ): Promise<AuthzRotation> {
    await this.prepareUpload(policy);
    const kind = { ...AUTHZ_ROTATION, finalize: { ...AUTHZ_ROTATION.finalize, ...fields.finalize } };
    return (await this.dut.rotate(kind, { ...authzUpload(policy), ...fields.upload })).rotation;
  }

  /** Resolves to the device's rejection, if any. */
  async uploadAgain(
    rotation: AuthzRotation,
    policy: StoredPolicy,
    fields?: RequestFields,
  ): Promise<RpcError | undefined> {
    this.requireHarmless(policy);
    const answer = await orRefusal(rotation.send({ ...authzUpload(policy), ...fields }));
    return answer instanceof RpcError ? answer : undefined;
  }

  /** While a rotation is open. Resolves to the device's rejection, if any. */
  intrudeByForce(policy: StoredPolicy): Promise<RpcError | undefined> {
    this.requireHarmless(policy);
    return this.dut.intrude(AUTHZ_ROTATION, authzUpload(policy, true));
  }

  /** Judges that Probe follows a staged policy. Without Probe, it waits for real calls to. */
  async expectProbeFollows(policy: MarkedPolicy): Promise<boolean> {
    const check = this.check(authz.rotate.probeSeesUpload).on(PROBE);
    if (this.hasProbe) return this.expectDecides(check, policy, 'the upload');
    check.skip(await this.dut.services.lackOf(Authz.method.probe));
    return (await orSkip(this.comesToDecide(policy))) === true;
  }

  /** Stages a policy that the journey judges inside the rotation. The rotation is cancelled afterwards. */
  async within<T>(rules: Rules, judge: () => Promise<T>): Promise<T> {
    const policy = this.policyOf(rules);
    const rotation = await this.stageAsSetUp(policy);
    try {
      const row = this.hasProbe ? authz.rotate.probeSeesUpload : authz.rotate.enforcedBeforeFinalize;
      const mismatch = { subject: 'an upload before Finalize', expected: 'it decides', actual: 'it does not decide' };
      // Without Probe, only the calls of test identities can tell an overlay, and those are the journey's to make.
      const canTell = this.hasProbe || !this.overlay;
      if (canTell && !(await this.comesToDecide(policy))) throw new Unmet(row, mismatch);
      return await judge();
    } finally {
      await rotation.abandon();
    }
  }

  /** Throws, and ends the rotation, if its policy shuts the tester out of authz. Nothing is known about its calls then. */
  async requireKnownTester(rotation: AnyRotation): Promise<void> {
    await this.requireWayBack().catch(async (error: unknown) => {
      await rotation.abandon();
      throw error;
    });
  }

  /** An overlay allows everything to these callers only, as far as the device's own deny rules let it. */
  allowAll(callers: readonly RealCell[] = []): MarkedPolicy {
    return this.policyOf(this.overlay ? allowing(callers) : ALLOW_ALL);
  }

  async permits({ role, call }: Cell): Promise<boolean> {
    return (await this.probe(role, call.rpc)).action === Action.PERMIT;
  }

  expectReturned(check: Check, policy: StoredPolicy): Promise<boolean> {
    return this.expectFromGet(check.on(CALLS.authzGet), () => this.get(), policy, canonicalPolicy);
  }

  /** Like `expectReturned`, without the time, which has its own row. By default without the content too. */
  expectVersion(
    check: Check,
    policy: StoredPolicy,
    content: (policy: StoredPolicy) => string = () => 'aside',
  ): Promise<boolean> {
    const get = async (): Promise<StoredPolicy | RpcError> => {
      const answer = await this.get();
      return answer instanceof RpcError ? answer : { ...answer, createdOn: policy.createdOn };
    };
    return this.expectFromGet(check.on(CALLS.authzGet), get, policy, content);
  }

  async judgeTelemetry(policy: StoredPolicy): Promise<void> {
    for (const echo of await labelEchoes(this.dut, POLICY_LEAVES, labelsOf(policy)))
      judgeEchoIfReported(this.check, authz.telemetry.policy, echo);
  }

  /** A device that lets rotations overlap may lose this one to the Rotate call that proves the way back. */
  override async finalize(rotation: AnyRotation): Promise<Ending> {
    const ending = await super.finalize(rotation);
    if (!(ending instanceof RpcError)) return ending;
    const held = await this.stageAsSetUp(this.denyingTester([]));
    const rejection = await this.service.intrude(this.dut, this.denyingTester([]));
    await held.abandon();
    if (rejection) return ending;
    throw new Unmet(authz.rotate.concurrentUnavailable, {
      subject: 'a second rotation',
      expected: 'UNAVAILABLE',
      actual: 'accepted',
    });
  }

  protected override harmOf({ content }: StoredPolicy): string | undefined {
    if (this.saved === 'unread') return 'without Get, a test policy cannot be built on the authz policy in force';
    return harmOfAuthz(this.saved, content, testerNames(this.dut));
  }

  protected permissivePolicy(): StoredPolicy {
    return labelled(PERMISSIVE_AUTHZ);
  }

  /** Probe is no proof: the device may know the tester by another name. */
  protected async requireWayBack(): Promise<void> {
    const connection = this.dut.dial('gnsi');
    for (const call of [CALLS.authzGet, CALLS.authzRotate]) {
      if (!TURNED_AWAY.includes(await statusOfCall(this.dut, connection, call))) continue;
      throw new CannotJudge(
        `a test policy would lock the suite out of ${call.rpc}, so it was not finalized. Add the name by which the device knows the suite to profile.testerNames`,
      );
    }
    connection.close();
  }

  /** Without a client certificate, A43 knows a caller only by the empty name. */
  private get testerPrincipals(): string[] {
    const { tls } = this.dut.config.grpc.gnsi;
    return [...testerNames(this.dut), ...(tls && tls.cert ? [] : [''])];
  }

  /** A deny rule, unless there are no calls. The journey's end waits until they are admitted again. */
  testerDenials(calls: readonly HarmlessCall[], name = 'not for the tester'): AuthzRule[] {
    for (const call of calls) this.deniedToTester.add(call);
    const rule = { ...this.keepAlive, name, request: { paths: calls.map(({ rpc }) => rpc) } };
    return calls.length > 0 ? [rule] : [];
  }

  private get note(): AuthzRule[] {
    return this.saved ? [] : [IN_PLACE_OF_NONE];
  }

  /** Undefined if the device's own rules deny the markers everything. */
  private markedCall(name: string): HarmlessCall | undefined {
    return this.overlay ? this.overlay.callOpenTo(markersOf(name)) : CALLS.gnoiTime;
  }

  private probeMarkers(name: string): Promise<ProbeResponse[]> {
    const call = this.markedCall(name);
    if (!call) throw this.hiddenByOverlay();
    return Promise.all(markersOf(name).map((role) => this.probe(role, call.rpc)));
  }

  private marked(given: Rules, keepAlive: AuthzRule, labels?: Labels): MarkedPolicy {
    const name = uniqueVersion();
    const [allowedMarker, deniedMarker] = markersOf(name);
    const { rpc } = this.markedCall(name) ?? CALLS.gnoiTime;
    const deniedMarkers = this.markers instanceof Markers ? this.markers.next() : [];
    const { allow, deny = [] } = this.overlay
      ? Overlay.rulesFor(given)
      : { allow: [...given.allow, keepAlive, ...this.note], deny: given.deny };
    const rules = {
      allow: [...allow, ruleFor(allowedMarker, rpc)],
      deny: [...deny, ruleFor(deniedMarker, rpc), ...this.testerDenials(deniedMarkers)],
    };
    const overlaid = this.overlay && overlay(this.found, rules);
    return { ...labelled(overlaid ? JSON.stringify(overlaid) : policyText(name, rules), labels), name, deniedMarkers };
  }
}

export interface MarkedPolicy extends StoredPolicy {
  name: string;
  /** On a device without Probe: the marker calls that it denies to the tester. */
  deniedMarkers: HarmlessCall[];
}
