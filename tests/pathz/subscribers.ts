// A Finalize ends every subscription, and on some devices a mere upload does. Without consent, no upload follows either.
import type { AnyRotation } from '../../harness/clients/grpc/rotation.js';
import type { Dut } from '../../harness/dut/dut.js';
import { Ledger } from '../../harness/safety/ledger.js';
import { CannotJudge, Skip } from '../../harness/support/errors.js';
import { HeldSubscription } from '../common/held-subscription.js';

/** Why a further upload would make subscribers reconnect, if that is known. */
export function harmToSubscribers(dut: Dut): string | undefined {
  if (subscribersOf(dut).areDropped) return "the device ends other clients' subscriptions at each pathz upload";
  if (!Ledger.of(dut).reinstalled.has('pathz')) return undefined;
  return "the device did not roll a pathz upload back, and each undo ends other clients' subscriptions";
}

function subscribersOf({ memory }: Dut): { areDropped?: boolean } {
  return memory.keep(subscribersOf, () => ({}));
}

/** Holds a subscription of its own through the first upload that the device accepts. */
export async function watchingSubscribers(dut: Dut, stage: () => Promise<AnyRotation>): Promise<AnyRotation> {
  const subscribers = subscribersOf(dut);
  if (subscribers.areDropped !== undefined || dut.gnmi.dialect.lack) return stage();
  const connection = dut.dial('gnmi');
  try {
    const held = await HeldSubscription.open(dut, connection).catch((error: unknown) => {
      // The operator's policy need not let the testbed's account subscribe.
      if (error instanceof CannotJudge || error instanceof Skip) return undefined;
      throw error;
    });
    const rotation = await stage();
    subscribers.areDropped = (await held?.ending(dut.deadlines.quiet)) !== undefined;
    return rotation;
  } finally {
    connection.close();
  }
}
