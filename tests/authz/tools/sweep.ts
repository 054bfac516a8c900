// Real calls to every RPC, by each kind of caller on each server.
import { status } from '@grpc/grpc-js';
import { CALLS, type HarmlessCall } from '../../../harness/kit/grpc.js';
import type { Server } from '../../certz/tools/server.js';
import { INVALID_REBOOT } from '../../common/every-rpc.js';
import { roundRules, type Round } from '../cases/every-rpc-cases.js';
import { Caller } from './callers.js';
import { spiffeClient } from './certificate-calls.js';
import type { AuthzFrame, MarkedPolicy } from './frame.js';
import { isRight, type Outcome } from './outcomes.js';
import { AS_THE_TESTER } from './own-calls.js';
import { AUTHZ_RPCS } from './policies.js';

/** The tester has the rules of the first, which leave authz alone. Certificates have those of the second. */
const [TESTER, HOLDER] = ['tester', 'every-rpc'];

/** How a Reboot without a control shows that it got in. */
const READ_AND_REFUSED = [status.OK, status.INVALID_ARGUMENT, status.NOT_FOUND, status.FAILED_PRECONDITION];

export interface Sweeper {
  caller: Caller;
  role: string;
}

export class Sweep {
  /** The tester comes first. */
  static async open(frame: AuthzFrame, calls: readonly HarmlessCall[], servers: readonly Server[]): Promise<Sweep> {
    const { dut } = frame;
    const sweepers = [{ caller: Caller.byLogin(dut, AS_THE_TESTER), role: TESTER }];
    for (const server of servers)
      sweepers.push({ caller: Caller.byCertificate(dut, server, await spiffeClient(dut, HOLDER)), role: HOLDER });
    // Both of its names have the same rules, so the device may go by either.
    const last = servers.at(-1);
    if (last && dut.config.grpc.gnsi.login)
      sweepers.push({ caller: Caller.byCertificate(dut, last, await spiffeClient(dut, TESTER), true), role: TESTER });
    const sweep = new Sweep(frame, calls, sweepers);
    await sweep.takeControls();
    return sweep;
  }

  private constructor(
    private readonly frame: AuthzFrame,
    private readonly calls: readonly HarmlessCall[],
    readonly sweepers: readonly Sweeper[],
  ) {}

  policyOf(round: Round): MarkedPolicy {
    const [own, held] = [TESTER, HOLDER].map((role) => {
      const denied = this.callsOf(role).filter((call) => this.isDenied(round, call));
      return roundRules(
        round,
        role,
        this.callsOf(role).filter((call) => !denied.includes(call)),
        denied,
      );
    });
    const rules = {
      allow: [own, held].flatMap((part) => part?.allow ?? []),
      deny: [own, held].flatMap((part) => part?.deny ?? []),
    };
    return this.frame.playing(TESTER, rules, this.calls);
  }

  /** Gives the policy time to arrive, and then tries again only those callers for whom it had not. */
  async awaitOutcomes(round: Round, sweepers: readonly Sweeper[], isOpen = false): Promise<Outcome[]> {
    const latest = new Map<Sweeper, Outcome[]>();
    const attempt = async (): Promise<Outcome[]> => {
      // One after the other, since two Rotate calls at once would turn each other away.
      for (const sweeper of sweepers)
        if (!latest.get(sweeper)?.every(isRight)) latest.set(sweeper, await this.outcomesOf(round, sweeper, isOpen));
      return [...latest.values()].flat();
    };
    return this.frame.dut.eventually(attempt, (all) => all.every(isRight));
  }

  private async outcomesOf(round: Round, { caller, role }: Sweeper, isOpen: boolean): Promise<Outcome[]> {
    const calls = caller.served.filter((call) => !isOpen || call !== CALLS.authzRotate);
    const outcomes = await caller.make(calls.map((call) => ({ role, call, isPermitted: !this.isDenied(round, call) })));
    // Reboot is sent only where it has to be denied, and where the others of its service have been.
    const siblings = outcomes.filter(({ cell }) => cell.call.service === INVALID_REBOOT.service);
    if (!this.isDenied(round, INVALID_REBOOT) || siblings.length === 0 || !outcomes.every(isRight)) return outcomes;
    const [reboot] = await caller.make([{ role, call: INVALID_REBOOT, isPermitted: false }]);
    if (reboot?.code === undefined || reboot.code === status.UNIMPLEMENTED) return outcomes;
    return [...outcomes, { ...reboot, isAdmitted: READ_AND_REFUSED.includes(reboot.code) }];
  }

  /** Under the policy that the device has and, for whatever that denies, under one that allows everything. */
  private async takeControls(): Promise<void> {
    const { frame, sweepers } = this;
    for (const { caller, role } of sweepers)
      await caller.takeControl(this.callsOf(role).filter((call) => call !== INVALID_REBOOT));
    const areAdmitted = (): boolean => sweepers.every(({ caller }) => caller.turnedAway.length === 0);
    if (areAdmitted()) return;
    await frame.establish(frame.allowAll());
    await frame.dut.eventually(async () => {
      for (const { caller } of sweepers) await caller.takeControl(caller.turnedAway);
    }, areAdmitted);
  }

  private callsOf(role: string): readonly HarmlessCall[] {
    const { markerCalls } = this.frame;
    const isReserved = ({ rpc }: HarmlessCall): boolean =>
      AUTHZ_RPCS.includes(rpc) || markerCalls.some((marker) => marker.rpc === rpc);
    return role === TESTER ? this.calls.filter((call) => !isReserved(call)) : this.calls;
  }

  private isDenied({ denies }: Round, call: HarmlessCall): boolean {
    return denies(this.calls.indexOf(call));
  }
}
