// Harmless calls by the testbed's own client, on the management server. They need no account and no certificate.
import type { Dut } from '../../../harness/kit/device.js';
import { CALLS, GNSI_PROBES, type HarmlessCall } from '../../../harness/kit/grpc.js';
import { Caller } from './callers.js';
import type { Outcome, RealCell } from './outcomes.js';

/** None is of authz itself, which has to stay open. Those that policies speak of least come first. */
const OWN_CALLS = [
  CALLS.certzList,
  GNSI_PROBES.pathzGet,
  GNSI_PROBES.publicKeys,
  CALLS.p4rtCapabilities,
  CALLS.gnmiCapabilities,
  CALLS.gnoiPing,
  CALLS.gribiModify,
  CALLS.gribiGet,
  CALLS.gnmiSet,
  CALLS.gnmiGet,
  CALLS.gnoiTime,
];

export const AS_THE_TESTER = 'as the tester on the management server';

export class OwnCalls {
  /** Once a run, before any test policy: how each call fares when it is not denied. */
  static async open(dut: Dut): Promise<OwnCalls> {
    const usual = await dut.memory.once(OwnCalls, async () => {
      const tester = Caller.byLogin(dut, AS_THE_TESTER);
      await tester.takeControl(OWN_CALLS);
      return tester.usual;
    });
    return new OwnCalls(usual, dut);
  }

  readonly tester: Caller;

  private constructor(
    private readonly usual: Caller['usual'],
    dut: Dut,
  ) {
    this.tester = this.testerOn(dut);
  }

  get admitted(): HarmlessCall[] {
    return this.tester.admitted;
  }

  get served(): HarmlessCall[] {
    return this.tester.served;
  }

  make(dut: Dut, attempts: readonly Pick<RealCell, 'call' | 'headers'>[]): Promise<Outcome[]> {
    return this.testerOn(dut).make(attempts.map((attempt) => ({ role: 'the tester', isPermitted: false, ...attempt })));
  }

  async denied(dut: Dut, calls: readonly HarmlessCall[]): Promise<HarmlessCall[]> {
    const outcomes = await this.make(
      dut,
      calls.map((call) => ({ call })),
    );
    return outcomes.flatMap(({ cell, isAdmitted }) => (isAdmitted ? [] : cell.call));
  }

  private testerOn(dut: Dut): Caller {
    const tester = Caller.byLogin(dut, AS_THE_TESTER);
    for (const [call, code] of this.usual) tester.usual.set(call, code);
    return tester;
  }
}
