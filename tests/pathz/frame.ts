import { status } from '@grpc/grpc-js';
import type { Evidence } from '../../harness/clients/coverage.js';
import { wirePath } from '../../harness/clients/gnmi/client.js';
import { rpcName } from '../../harness/clients/grpc/connection.js';
import { orRefusal, RpcError, statusName } from '../../harness/clients/grpc/errors.js';
import type { AnyRotation, Ending } from '../../harness/clients/grpc/rotation.js';
import { uniqueVersion } from '../../harness/dut/credentialz.js';
import { getPathz, pathzPolicyOf, POLICY_SERVICES, type StoredPolicy } from '../../harness/dut/policies.js';
import { expectRejection } from '../../harness/journey/acceptance.js';
import type { Check } from '../../harness/journey/checks.js';
import type { JourneyContext } from '../../harness/journey/journey.js';
import type { Requirement } from '../../harness/journey/requirement.js';
import { counted } from '../../harness/report/text.js';
import { CannotJudge, NotTried } from '../../harness/support/errors.js';
import { Action, Mode, Pathz, PolicyInstance, type ProbeResponse } from '../../proto/gen/gnsi/pathz_pb.js';
import { nameIn } from '../common/enums.js';
import type { Labels } from '../common/labels.js';
import { labelled, PolicyFrame, savedPolicy } from '../common/policy-frame.js';
import { testerNames } from '../common/tester.js';
import { canonicalRules, deny, encodeRules, permit, READ, WRITE, type PathRule, type PathRules } from './policies.js';
import { pathz } from './requirements.js';

export const ACTIVE = PolicyInstance.ACTIVE;
export const SANDBOX = PolicyInstance.SANDBOX;
export const PATHZ_PROBE = { rpc: rpcName(Pathz.method.probe) };
export const PATHZ_GET = { rpc: rpcName(Pathz.method.get) };

/** A policy with a user that only it names, so that Probe tells it from any other. */
export interface MarkedRules extends StoredPolicy {
  marker: string;
}

/** One user, path and mode, with what the policy says. */
export interface Question {
  user: string;
  mode: Mode;
  path: string;
  isPermitted: boolean;
}

export function instanceLeaves(instance: PolicyInstance): string {
  return `/system/gnmi-pathz-policies/policies/policy[instance=${PolicyInstance[instance]}]/state/`;
}

export class PathzFrame extends PolicyFrame<MarkedRules> {
  /** No source says that the empty root path is valid in a rule, so it is dropped if the device rejects it. */
  private keptPaths = ['/', '/system', '/interfaces'];

  /** For a journey that uploads nothing. */
  static async readOnly(context: JourneyContext): Promise<PathzFrame> {
    const service = POLICY_SERVICES.pathz;
    return new PathzFrame(context, service, await savedPolicy(context.dut, service), pathz.rotate.commit);
  }

  static async open(context: JourneyContext): Promise<PathzFrame> {
    const frame = await PathzFrame.readOnly(context);
    if (await frame.offer(frame.policyOf({ rules: [] }))) frame.keptPaths = frame.keptPaths.slice(1);
    return frame;
  }

  /** The rules, with the marker and the rules that keep the tester in. */
  policyOf({ rules, groups }: PathRules, labels?: Labels): MarkedRules {
    const marker = uniqueVersion();
    const markers = [permit({ user: marker }, READ, '/system'), deny({ user: marker }, READ, '/interfaces')];
    const all = [...rules, ...markers, ...this.fullAccessFor(testerNames(this.dut))];
    return { ...labelled(encodeRules({ rules: all, groups }, this.dut.profile.pathz.origin), labels), marker };
  }

  get(instance: PolicyInstance): Promise<StoredPolicy | RpcError> {
    return orRefusal(getPathz(this.dut, instance));
  }

  probe(policyInstance: PolicyInstance, { user, mode, path }: Omit<Question, 'isPermitted'>): Promise<ProbeResponse> {
    return this.dut.call(Pathz.method.probe, {
      user,
      mode,
      policyInstance,
      path: wirePath(path, this.dut.profile.pathz.origin),
    });
  }

  async decides({ marker: user, version }: MarkedRules, instance = ACTIVE): Promise<boolean> {
    const answers = await orRefusal(
      Promise.all(['/system', '/interfaces'].map((path) => this.probe(instance, { user, mode: READ, path }))),
    );
    return (
      !(answers instanceof RpcError) &&
      answers[0]?.action === Action.PERMIT &&
      answers[1]?.action === Action.DENY &&
      answers[0].version === version
    );
  }

  async judgeProbes(
    row: Requirement,
    instance: PolicyInstance,
    questions: readonly Question[],
    about = '',
  ): Promise<boolean> {
    let areRight = true;
    for (const question of questions) {
      const { action } = await this.probe(instance, question);
      const subject = `${about && `${about}: `}${question.user} to ${Mode[question.mode].toLowerCase()} ${question.path}`;
      if (
        !this.check(row, subject)
          .on(PATHZ_PROBE)
          .equal(nameIn(Action, action), question.isPermitted ? 'PERMIT' : 'DENY')
      )
        areRight = false;
    }
    return areRight;
  }

  expectReturned(check: Check, policy: StoredPolicy, instance = ACTIVE): Promise<boolean> {
    return this.expectFromGet(check.on(PATHZ_GET), () => this.get(instance), policy, canonicalRules);
  }

  async expectNoInstance(instance: PolicyInstance, when: string): Promise<void> {
    const calls: [string, Evidence, () => Promise<unknown>][] = [
      ['Get', PATHZ_GET, () => this.get(instance)],
      [
        'Probe',
        PATHZ_PROBE,
        () => orRefusal(this.probe(instance, { user: 'gnsi-conformance', mode: READ, path: '/system' })),
      ],
    ];
    for (const [name, evidence, call] of calls) {
      const answer = await this.dut.eventually(call, (result) => result instanceof RpcError);
      if (answer instanceof RpcError && answer.code === status.UNIMPLEMENTED) throw answer;
      expectRejection(this.check(pathz.instance.invalid, `${name} ${when}`).on(evidence), answer);
    }
  }

  /** Everything that Get and Probe tell about ACTIVE, as text. */
  async activeState(): Promise<string> {
    const policy = await this.get(ACTIVE);
    const answer = await orRefusal(this.probe(ACTIVE, { user: 'gnsi-conformance', mode: READ, path: '/system' }));
    const got =
      policy instanceof RpcError
        ? statusName(policy.code)
        : `version "${policy.version}" with ${counted(pathzPolicyOf(policy).rules.length, 'rule')}`;
    return `Get: ${got}; Probe: ${answer instanceof RpcError ? statusName(answer.code) : `${nameIn(Action, answer.action)}, version "${answer.version}"`}`;
  }

  async expectActiveState(check: Check, before: string): Promise<boolean> {
    return check.equal(
      await this.dut.eventually(
        () => this.activeState(),
        (now) => now === before,
      ),
      before,
    );
  }

  override async finalize(rotation: AnyRotation): Promise<Ending> {
    const ending = await super.finalize(rotation);
    const isLockedOut = (): Promise<boolean> => this.dut.gnmi.isShutOut();
    if (await this.dut.eventually(isLockedOut, (isOut) => !isOut)) {
      throw new CannotJudge(
        'a test policy has shut the suite out of gNMI. Add the name by which the device knows the suite to profile.testerNames',
      );
    }
    return ending;
  }

  protected permissivePolicy(): StoredPolicy {
    const { fullAccess, origin } = this.dut.profile.pathz;
    return labelled(encodeRules({ rules: this.fullAccessFor([...testerNames(this.dut), ...fullAccess]) }, origin));
  }

  protected async requireWayBack(): Promise<void> {
    const { removal, fullAccess } = this.dut.profile.pathz;
    if (!this.saved && !removal && fullAccess.length === 0) {
      throw new NotTried(
        'the device has no policy, and no rule can mean "every user". Give profile.pathz.removal, or the users to leave in profile.pathz.fullAccess',
      );
    }
    for (const user of testerNames(this.dut)) {
      // A sandbox that cannot be probed has its own row, and pathz does not govern the gNSI calls that undo it.
      const answer = await orRefusal(this.probe(SANDBOX, { user, mode: WRITE, path: '/system' }));
      if (!(answer instanceof RpcError) && answer.action === Action.DENY)
        throw new CannotJudge(`a test policy would deny gNMI to ${user}, so it was not finalized`);
    }
  }

  private fullAccessFor(users: readonly string[]): PathRule[] {
    return [...new Set(users)].flatMap((user) =>
      this.keptPaths.flatMap((path) => [permit({ user }, READ, path), permit({ user }, WRITE, path)]),
    );
  }
}
