import type { Dut } from '../../harness/dut/dut.js';
import type { JourneyContext } from '../../harness/journey/journey.js';
import { Skip } from '../../harness/support/errors.js';
import { descriptionPath, preserveLeaf, twoInterfaces } from '../common/interfaces.js';
import { attempted } from './own-reads.js';

export interface Ports {
  names: [string, string];
  areReal: boolean;
}

/** Interfaces to name in rules. Real ones are preferred, since a device may check a key against its own naming. */
export function portsOf(dut: Dut): Promise<Ports> {
  return dut.memory.once(portsOf, async () => {
    const names = await attempted(twoInterfaces(dut));
    return names instanceof Skip ? { names: ['Ethernet1', 'Ethernet2'], areReal: false } : { names, areReal: true };
  });
}

/** Two real interfaces, whose descriptions are put back when the journey ends. */
export function preservedPorts(context: JourneyContext): Promise<[string, string] | Skip> {
  async function preserve(): Promise<[string, string]> {
    const ports = await twoInterfaces(context.dut);
    for (const port of ports) await preserveLeaf(context, descriptionPath(port));
    return ports;
  }
  return attempted(preserve());
}
