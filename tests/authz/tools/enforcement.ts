// Whether, when and on which RPCs a device holds the tester's calls against a policy.
import { endingText, RpcError, type HarmlessCall } from '../../../harness/kit/grpc.js';
import { NotTried, Skip, Unmet } from '../../../harness/kit/journey.js';
import { Authz } from '../../../proto/gen/gnsi/authz_pb.js';
import { authz } from '../requirements.js';
import type { AuthzFrame } from './frame.js';

export interface Enforcement {
  /** Whether an upload is in force before Finalize. */
  isLive: boolean;
  /** The calls that a rule can deny. */
  calls: HarmlessCall[];
}

export function withoutRolePlay(frame: AuthzFrame): NotTried {
  return frame.withoutUploadConsent("it takes rules for the testbed's own account, which other clients may share");
}

/** Once a run, by a policy that denies the tester all but authz. Call it while no rotation is open. */
export async function enforcementOf(frame: AuthzFrame): Promise<Enforcement | NotTried> {
  const { dut } = frame;
  if (frame.overlay) return withoutRolePlay(frame);
  return dut.memory.once(enforcementOf, async () => {
    const own = await frame.ownCalls();
    if (own.admitted.length === 0) return new NotTried("every harmless call of the testbed's account is turned away");
    const comeToBeDenied = async (): Promise<HarmlessCall[]> => {
      const some = await dut.eventually(
        () => own.denied(dut, own.admitted),
        (calls) => calls.length > 0,
      );
      // The policy may have come into force half way through the calls.
      return some.length > 0 ? own.denied(dut, own.admitted) : [];
    };
    const rotation = await frame.stageAsSetUp(frame.denyingTester(own.admitted));
    const live = await comeToBeDenied();
    if (live.length > 0 || frame.missingConsent) {
      await frame.requireKnownTester(rotation);
      await rotation.abandon();
      if (live.length > 0)
        await dut.eventually(
          () => own.denied(dut, live),
          (calls) => calls.length === 0,
        );
      return live.length > 0
        ? { isLive: true, calls: live }
        : new NotTried(`no upload is enforced before Finalize, and going on ${frame.missingConsent ?? ''}`);
    }
    const ending = await frame.finalize(rotation);
    if (ending instanceof RpcError)
      return new Unmet(authz.rotate.commit, {
        subject: 'a finalized policy',
        expected: 'no error',
        actual: endingText(ending),
      });
    const calls = await comeToBeDenied();
    await frame.commit(frame.denyingTester([]));
    const mismatch = {
      subject: 'calls that a finalized policy denies',
      expected: 'denied',
      actual: 'all are admitted',
    };
    return calls.length > 0 ? { isLive: false, calls } : new Unmet(authz.enforce.realCalls, mismatch);
  });
}

export const MARKER_COUNT = 3;

/** Without Probe, policies are told apart by which of a few calls each denies to the tester. */
export class Markers {
  static async open(frame: AuthzFrame): Promise<Markers | Skip> {
    const { dut } = frame;
    const enforcement = await enforcementOf(frame);
    if (enforcement instanceof Skip) return enforcement;
    if (enforcement.calls.length < 2) return dut.services.lackOf(Authz.method.probe);
    return dut.memory.keep(Markers, () => new Markers(enforcement.calls.slice(0, MARKER_COUNT)));
  }

  private turn = 0;

  constructor(readonly calls: readonly HarmlessCall[]) {}

  /** Each subset in turn, but for none and all, which other policies look like. */
  next(): HarmlessCall[] {
    const bits = (this.turn++ % (2 ** this.calls.length - 2)) + 1;
    return this.calls.filter((_, index) => bits & (1 << index));
  }
}
