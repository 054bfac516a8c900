import { inSeconds } from '../../harness/kit/basics.js';
import type { Dut } from '../../harness/kit/device.js';
import { endingText, type AnyRotation } from '../../harness/kit/grpc.js';
import { NEEDS_SLOW, type Check, type JourneyContext } from '../../harness/kit/journey.js';

/** Stays silent on an open rotation, and tells what the device did about that. */
export async function idleStory(
  { deadlines }: Dut,
  rotation: AnyRotation,
): Promise<{ isOpen: boolean; story: string }> {
  const started = performance.now();
  const ending = await rotation.ending(deadlines.idleRotation);
  return {
    isOpen: ending === 'left open',
    story: `after ${inSeconds(performance.now() - started)} ${endingText(ending)}`,
  };
}

export async function reportIdleRotation(
  { dut, options }: JourneyContext,
  check: Check,
  stage: () => Promise<AnyRotation>,
): Promise<void> {
  if (!options.slow) return check.skip(NEEDS_SLOW);
  const rotation = await stage();
  check.observe((await idleStory(dut, rotation)).story);
  await rotation.abandon();
}
