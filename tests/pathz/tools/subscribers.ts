// A Finalize ends every subscription, and on some devices a mere upload does. Without consent, no upload follows either.
import { Ledger } from '../../../harness/kit/changes.js';
import type { Dut } from '../../../harness/kit/device.js';
import type { AnyRotation } from '../../../harness/kit/grpc.js';
import { CannotJudge, Skip } from '../../../harness/kit/journey.js';
import { HeldSubscription } from '../../common/held-subscription.js';

/** Why a further upload would make subscribers reconnect, if that is known. */
export function harmToSubscribers(dut: Dut): string | undefined {
  if (subscribersOf(dut).areDropped) return "the device ends other clients' subscriptions at each pathz upload";
  if (!Ledger.of(dut).reinstalled.has('pathz')) return undefined;
  return "the device did not roll a pathz upload back, and each undo ends other clients' subscriptions";
}

function subscribersOf({ memory }: Dut): { areDropped?: boolean } {
  return memory.keep(subscribersOf, () => ({}));
}

/** A subscription of the suite's own, which shows what becomes of other clients' for the length of a journey. */
export class Canary {
  private held: Promise<HeldSubscription | undefined> | undefined;

  constructor(private readonly dut: Dut) {}

  /** Notes whether the subscription ends with this upload. An ending that comes later is seen at the next. */
  async through(stage: () => Promise<AnyRotation>): Promise<AnyRotation> {
    const held = await (this.held ??= this.subscribe());
    const rotation = await stage();
    const subscribers = subscribersOf(this.dut);
    // Only the first upload of a run waits for it.
    const ending = await held?.ending(subscribers.areDropped === undefined ? this.dut.deadlines.quiet * 10 : 0);
    subscribers.areDropped ||= ending !== undefined;
    return rotation;
  }

  private async subscribe(): Promise<HeldSubscription | undefined> {
    const { dut } = this;
    try {
      return dut.gnmi.dialect.lack ? undefined : await HeldSubscription.open(dut, dut.dial('gnmi'));
    } catch (error) {
      // The operator's policy need not let the testbed's account subscribe.
      if (error instanceof CannotJudge || error instanceof Skip) return undefined;
      throw error;
    }
  }
}
