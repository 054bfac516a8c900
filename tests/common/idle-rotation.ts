import { endingText, type AnyRotation } from '../../harness/clients/grpc/rotation.js';
import type { Dut } from '../../harness/dut/dut.js';
import type { JourneyContext } from '../../harness/journey/journey.js';
import type { Check } from '../../harness/judging/checks.js';
import { NEEDS_SLOW } from '../../harness/judging/options.js';
import { inSeconds } from '../../harness/support/time.js';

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
