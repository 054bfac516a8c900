// A real device has several faults at once. Each has to be named, and neither may be blamed on a third row.
import type { FaultInfo } from '../embedded/router-process.js';
import { GNSI_SERVICES } from '../judging/service-rows.js';
import { areaOf } from '../results/model.js';
import { shuffled } from './draw.js';
import { requirementOf } from './fault-row.js';

export type Pair = [FaultInfo, FaultInfo];

/** Two pairs within each gNSI service, where faults get in each other's way. The same seed draws the same ones. */
export function drawPairs(faults: readonly FaultInfo[], seed: number): Pair[] {
  // Without its service, no other fault of an area can show.
  const candidates = faults.filter((fault) => !requirementOf(fault).endsWith('.service.available'));
  const pools = [...GNSI_SERVICES, ...GNSI_SERVICES].map((service) =>
    candidates.filter((fault) => areaOf(fault.name) === service),
  );
  return pools.flatMap((pool, round): Pair[] => {
    const [first, ...others] = shuffled(pool, `${seed} pair ${round}`, ({ name }) => name);
    const second = first && others.find((other) => !overlaps(first, other) && !overlaps(other, first));
    return first && second ? [[first, second]] : [];
  });
}

export function pairName(pair: Pair): string {
  return pair.map(({ name }) => name).join('+');
}

function overlaps(fault: FaultInfo, other: FaultInfo): boolean {
  return [requirementOf(fault), ...fault.alsoBreaks].includes(requirementOf(other));
}
