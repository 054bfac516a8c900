import { status } from '@grpc/grpc-js';
import { rpcName } from '../../harness/clients/grpc/connection.js';
import { orRefusal, type RpcError } from '../../harness/clients/grpc/errors.js';
import { uniqueVersion } from '../../harness/dut/credentialz.js';
import { CALLS, statusOfCall } from '../../harness/dut/harmless-calls.js';
import { POLICY_SERVICES, type StoredPolicy } from '../../harness/dut/policies.js';
import type { Check } from '../../harness/journey/checks.js';
import type { JourneyContext } from '../../harness/journey/journey.js';
import type { Requirement } from '../../harness/journey/requirement.js';
import { CannotJudge, NotTried } from '../../harness/support/errors.js';
import { ProbeResponse_Action as Action, Authz, type ProbeResponse } from '../../proto/gen/gnsi/authz_pb.js';
import { nameIn } from '../common/enums.js';
import { judgeEchoIfReported, labelEchoes, type Labels } from '../common/labels.js';
import { labelled, labelsOf, PolicyFrame, savedPolicy } from '../common/policy-frame.js';
import { testerNames } from '../common/tester.js';
import {
  canonicalPolicy,
  denied,
  describeCell,
  policyText,
  principalOf,
  ruleFor,
  type AuthzRule,
  type Cell,
  type Rules,
} from './policies.js';
import { authz } from './requirements.js';

const ALLOW_ALL: Rules = { allow: [{ name: 'allow all' }] };
const MARKED_RPC = CALLS.gnoiTime.rpc;

export const POLICY_LEAVES = '/system/aaa/authorization/state/grpc-authz-policy-';
export const PROBE = { rpc: rpcName(Authz.method.probe) };

/** Two rules that only this policy has, so that Probe tells it from any other without relying on patterns or defaults. */
function markersOf(version: string): [allowed: string, denied: string] {
  return [`marker/${version}/allowed`, `marker/${version}/denied`];
}

export class AuthzFrame extends PolicyFrame<MarkedPolicy> {
  static async open(context: JourneyContext): Promise<AuthzFrame> {
    const service = POLICY_SERVICES.authz;
    return new AuthzFrame(context, service, await savedPolicy(context.dut, service), authz.rotate.commit);
  }

  /** Keeps the tester in. Without a client certificate, A43 knows a caller only by the empty name. */
  get keepAlive(): AuthzRule {
    const { tls } = this.dut.config.grpc.gnsi;
    return { name: 'keep-alive', source: { principals: [...testerNames(this.dut), ...(tls && tls.cert ? [] : [''])] } };
  }

  /** The rules, with the keep-alive rule and the markers. `labels` can repeat those of another policy. */
  policyOf({ allow, deny = [] }: Rules, labels?: Labels): MarkedPolicy {
    const name = uniqueVersion();
    const [allowedMarker, deniedMarker] = markersOf(name);
    const rules = {
      allow: [...allow, this.keepAlive, ruleFor(allowedMarker, MARKED_RPC)],
      deny: [...deny, ruleFor(deniedMarker, MARKED_RPC)],
    };
    return { ...labelled(policyText(name, rules), labels), name };
  }

  get(): Promise<StoredPolicy | RpcError> {
    return orRefusal(this.service.get(this.dut));
  }

  probe(role: string, rpc: string): Promise<ProbeResponse> {
    return this.dut.call(Authz.method.probe, { user: principalOf(role), rpc });
  }

  async decides({ name }: MarkedPolicy): Promise<boolean> {
    const [first, second] = await Promise.all(markersOf(name).map((role) => this.probe(role, MARKED_RPC)));
    return first?.action === Action.PERMIT && second?.action === Action.DENY;
  }

  /** Stages a policy that the journey judges inside the rotation. The rotation is cancelled afterwards. */
  async within(rules: Rules, judge: () => Promise<unknown>): Promise<void> {
    const policy = this.policyOf(rules);
    const rotation = await this.stage(policy);
    try {
      if (!(await this.comesToDecide(policy))) throw new NotTried('Probe does not follow an upload before Finalize');
      await judge();
    } finally {
      await rotation.abandon();
    }
  }

  allowAll(): MarkedPolicy {
    return this.policyOf(ALLOW_ALL);
  }

  async permits({ role, call }: Cell): Promise<boolean> {
    return (await this.probe(role, call.rpc)).action === Action.PERMIT;
  }

  /** Near misses count only where a plain miss is denied, which a device's first policy need not do before Finalize. */
  async requireDefaultDeny(): Promise<void> {
    if (await this.permits(denied('nobody', CALLS.gnoiTime)))
      throw new NotTried('a call that matches no rule is permitted before Finalize');
  }

  expectReturned(check: Check, policy: StoredPolicy): Promise<boolean> {
    return this.expectFromGet(check.on(CALLS.authzGet), () => this.get(), policy, canonicalPolicy);
  }

  async judgeTelemetry(policy: StoredPolicy): Promise<void> {
    for (const echo of await labelEchoes(this.dut, POLICY_LEAVES, labelsOf(policy)))
      judgeEchoIfReported(this.check, authz.telemetry.policy, echo);
  }

  async judgeProbes(row: Requirement, cells: readonly Cell[], when = ''): Promise<boolean> {
    let areRight = true;
    for (const cell of cells) {
      const { action } = await this.probe(cell.role, cell.call.rpc);
      const check = this.check(row, `Probe of ${describeCell(cell)}${when && `, ${when}`}`).on(PROBE);
      // ACTION_UNSPECIFIED has a row of its own, and is at least no permit.
      if (
        !check.holds(
          (action === Action.PERMIT) === cell.isPermitted,
          cell.isPermitted ? 'PERMIT' : 'DENY',
          nameIn(Action, action),
        )
      )
        areRight = false;
    }
    return areRight;
  }

  async judgeAnswers(cells: readonly Cell[], { version }: StoredPolicy): Promise<void> {
    for (const cell of cells) {
      const answer = await this.probe(cell.role, cell.call.rpc);
      const isDefinite = answer.action === Action.PERMIT || answer.action === Action.DENY;
      this.check(authz.probe.answer, describeCell(cell))
        .on(PROBE)
        .holds(
          isDefinite && answer.version === version,
          `PERMIT or DENY, and version "${version}"`,
          `${nameIn(Action, answer.action)}, and version "${answer.version}"`,
        );
    }
  }

  protected permissivePolicy(): StoredPolicy {
    return labelled(policyText('allow all', ALLOW_ALL));
  }

  /** Probe is no proof: the device may know the tester by another name. */
  protected async requireWayBack(): Promise<void> {
    const connection = this.dut.dial('gnsi');
    for (const call of [CALLS.authzGet, CALLS.authzRotate]) {
      const code = await statusOfCall(this.dut, connection, call);
      if (code !== status.PERMISSION_DENIED && code !== status.UNAUTHENTICATED) continue;
      throw new CannotJudge(
        `a test policy would lock the suite out of ${call.rpc}, so it was not finalized. Add the name by which the device knows the suite to profile.testerNames`,
      );
    }
    connection.close();
  }
}

export interface MarkedPolicy extends StoredPolicy {
  name: string;
}
