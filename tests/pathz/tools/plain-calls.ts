import { CLOCK_LEAF } from '../../../harness/kit/device.js';
import type { ReadRpc } from '../../../harness/kit/gnmi.js';
import { NotTried, orSkip, Skip } from '../../../harness/kit/journey.js';
import { descriptionPath } from '../../common/interfaces.js';
import { BorrowedLeaf } from './borrowed-leaf.js';
import type { PathzFrame } from './frame.js';
import { idleSet, reading, setting, type GnmiCall } from './gnmi-calls.js';
import { attempted, requireGnmi } from './own-reads.js';
import { HOSTNAME } from './policies.js';
import { borrowDescription, portsOf } from './ports.js';

/** One call of each method, on a leaf that the device has. A Set needs a leaf that may be written. */
export interface PlainCalls {
  Get: GnmiCall;
  Subscribe: GnmiCall;
  Set: GnmiCall | Skip;
}

export async function plainCalls(frame: PathzFrame): Promise<PlainCalls> {
  const { gnmi } = frame.dut;
  await requireGnmi(frame.dut);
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
    Set: await attempted(plainSet(frame, hostname !== undefined)),
  };
}

async function plainSet(frame: PathzFrame, hasHostname: boolean): Promise<GnmiCall> {
  const { names, areReal } = await portsOf(frame.dut);
  if (!areReal && hasHostname) return idleSet(frame, HOSTNAME);
  if (!areReal) throw new NotTried('it needs a leaf to write: a host name, or two interfaces (profile.interfaces)');
  const leaf = await BorrowedLeaf.of(frame, descriptionPath(names[0]));
  // A device may let the deletion of nothing through unchecked, so a value is preferred.
  const takesText = !leaf.isSet && !((await orSkip(borrowDescription(frame, names[0]))) instanceof Skip);
  return setting(takesText ? { leaf, text: 'control' } : { leaf });
}
