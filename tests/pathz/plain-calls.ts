import type { ReadRpc } from '../../harness/clients/gnmi/dialect.js';
import { CLOCK_LEAF } from '../../harness/dut/clock.js';
import type { JourneyContext } from '../../harness/journey/journey.js';
import { NotTried, Skip } from '../../harness/support/errors.js';
import { descriptionPath, preserveLeaf } from '../common/interfaces.js';
import { describing, reading, setting, writing, type GnmiCall } from './gnmi-calls.js';
import { attempted, requireGnmi } from './own-reads.js';
import { HOSTNAME } from './policies.js';
import { portsOf } from './ports.js';

/** One call of each method, on a leaf that the device has. A Set needs a leaf that may be written. */
export interface PlainCalls {
  Get: GnmiCall;
  Subscribe: GnmiCall;
  Set: GnmiCall | Skip;
}

export async function plainCalls(context: JourneyContext): Promise<PlainCalls> {
  const { gnmi } = context.dut;
  await requireGnmi(context.dut);
  const valueOf = async (path: string): Promise<string | undefined> => {
    const leaf = await attempted(gnmi.leaf(path));
    return leaf instanceof Skip ? undefined : leaf.value;
  };
  const hostname = await valueOf(HOSTNAME);
  const stateLeaf = (await valueOf(CLOCK_LEAF)) === undefined ? '/system/state' : CLOCK_LEAF;
  // Some devices serve configuration by one RPC and state by the other.
  const { config, state } = gnmi.dialect.ways;
  const plainRead = (rpc: ReadRpc): GnmiCall =>
    reading(rpc, hostname !== undefined && (config[rpc].isProven ?? !state[rpc].isProven) ? HOSTNAME : stateLeaf);
  return {
    Get: plainRead('Get'),
    Subscribe: plainRead('Subscribe'),
    Set: await attempted(plainSet(context, hostname)),
  };
}

async function plainSet(context: JourneyContext, hostname: string | undefined): Promise<GnmiCall> {
  const { names, areReal } = await portsOf(context.dut);
  if (!areReal && hostname !== undefined) return setting(writing(HOSTNAME, hostname));
  if (!areReal) throw new NotTried('it needs a leaf to write: a host name, or two interfaces (profile.interfaces)');
  const path = descriptionPath(names[0]);
  const { value } = await context.dut.gnmi.leaf(path);
  if (value !== undefined) return setting(writing(path, value));
  await preserveLeaf(context, path);
  return setting(describing(names[0], 'control'));
}
