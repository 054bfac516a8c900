// Which policy real calls follow. Each policy denies another few harmless calls, so that they tell it from its neighbours.
import type { HarmlessCall } from '../../../harness/kit/grpc.js';
import { NotTried, Skip, Unmet, type Requirement } from '../../../harness/kit/journey.js';
import type { Rules } from '../../../harness/kit/policies.js';
import type { Server } from '../../certz/tools/server.js';
import type { Labels } from '../../common/labels.js';
import { judgeTable, type TableCell } from '../../common/table.js';
import { authz } from '../requirements.js';
import { Caller, type Line } from './callers.js';
import { spiffeClient } from './certificate-calls.js';
import { enforcementOf, MARKER_COUNT, Markers } from './enforcement.js';
import type { AuthzFrame, MarkedPolicy } from './frame.js';
import { isRight, NO_TELLING_CALLS, tableCellOf, type Outcome } from './outcomes.js';
import { ruleFor } from './policies.js';

const ROLE = 'telltale';

/** For policies under which a caller by certificate is added. */
export const FOR_ANYONE = { allow: [{ name: 'anyone' }] };

export interface TellingPolicy extends MarkedPolicy {
  /** What it denies to the tester and to the role. */
  denies: HarmlessCall[];
}

export class Telltales {
  /** Call it while no rotation is open. Where real calls can tell nothing, each check here is skipped. */
  static async open(frame: AuthzFrame): Promise<Telltales> {
    const [enforcement, { tester }] = [await enforcementOf(frame), await frame.ownCalls()];
    if (enforcement instanceof Skip) return new Telltales(frame, new Markers([]), [], false, enforcement);
    // Undo steps that come before the policy's own need gNMI and certz.
    const isFree = (call: HarmlessCall): boolean =>
      call.service !== 'gnmi' && !call.rpc.startsWith('/gnsi.certz') && !frame.markerCalls.includes(call);
    const free = enforcement.calls.filter(isFree);
    const calls = [...new Set([...free.filter((call) => tester.served.includes(call)), ...free])].slice(
      0,
      MARKER_COUNT,
    );
    return calls.length < MARKER_COUNT
      ? new Telltales(frame, new Markers([]), [], false, new NotTried(NO_TELLING_CALLS))
      : new Telltales(frame, new Markers(calls), [tester], enforcement.isLive);
  }

  private constructor(
    private readonly frame: AuthzFrame,
    private readonly markers: Markers,
    public callers: Caller[],
    /** Whether they follow an upload before Finalize. */
    public isLive: boolean,
    public obstacle?: Skip,
  ) {}

  /** It differs from the five before it. */
  policyOf({ allow, deny = [] }: Rules, labels?: Labels): TellingPolicy {
    const { frame } = this;
    const denies = this.markers.next();
    const forRole = denies.length > 0 ? [{ ...ruleFor(ROLE, ...denies.map(({ rpc }) => rpc)), name: ROLE }] : [];
    const rules = { allow, deny: [...deny, ...forRole, ...frame.testerDenials(denies, 'telltale for the tester')] };
    return { ...frame.policyOf(rules, labels), denies };
  }

  /** Adds a caller by certificate. The policy in force, and each later one, has to be `FOR_ANYONE`. */
  async callOn(server: Server): Promise<Caller> {
    const { dut } = this.frame;
    const control = Caller.byCertificate(dut, server, await spiffeClient(dut, 'control'));
    await control.takeControl(this.markers.calls);
    const caller = Caller.byCertificate(dut, server, await spiffeClient(dut, ROLE));
    for (const [call, code] of control.usual) caller.usual.set(call, code);

    if (control.served.length > 0) this.callers.push(caller);
    return caller;
  }

  /** Commits a policy that the journey builds on. */
  async establish(policy: TellingPolicy): Promise<void> {
    await this.frame.establish(policy);
    const [wrong] = (await this.awaitOutcomes(policy)).filter((outcome) => !isRight(outcome));
    if (!wrong) return;
    const { name: subject, expected, actual } = cellOf(wrong, policy);
    this.obstacle = new Unmet(authz.enforce.realCalls, { subject, expected, actual });
    this.callers = [];
  }

  /** Makes the calls under an open upload, so that a device has something to forget. Resolves to whether they follow it. */
  async follow(upload: TellingPolicy): Promise<boolean> {
    this.isLive &&= (await this.awaitOutcomes(upload)).every(isRight);
    return this.isLive;
  }

  /** False also where real calls can tell nothing. */
  async expectEnforced(row: Requirement, policy: TellingPolicy, when: string): Promise<boolean> {
    const { check } = this.frame;
    const title = `real calls ${when}`;
    if (this.obstacle) check(row, title).skip(this.obstacle);
    return !this.obstacle && judgeTable(check, row, title, cellsOf(await this.awaitOutcomes(policy), policy));
  }

  outcomesOf(caller: Caller, { denies }: TellingPolicy, line?: Line): Promise<Outcome[]> {
    // The tester's have been seen to follow a policy, served or not.
    const usable = caller === this.callers[0] ? caller.admitted : caller.served;
    const calls = this.markers.calls.filter((call) => usable.includes(call));
    return caller.make(
      calls.map((call) => ({ role: ROLE, call, isPermitted: !denies.includes(call) })),
      line,
    );
  }

  awaitOutcomes(policy: TellingPolicy): Promise<Outcome[]> {
    return this.frame.dut.eventually(
      async () => (await Promise.all(this.callers.map((caller) => this.outcomesOf(caller, policy)))).flat(),
      (all) => all.every(isRight),
    );
  }
}

function cellOf(outcome: Outcome, { version, denies }: TellingPolicy): TableCell {
  return tableCellOf(
    outcome,
    `policy "${version}", which denies the caller ${denies.map(({ rpc }) => rpc).join(' and ')}`,
  );
}

export function cellsOf(outcomes: readonly Outcome[], policy: TellingPolicy): TableCell[] {
  return outcomes.map((outcome) => cellOf(outcome, policy));
}
