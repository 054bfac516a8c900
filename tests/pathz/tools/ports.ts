import type { Dut } from '../../../harness/kit/device.js';
import { orRefusal, RpcError } from '../../../harness/kit/grpc.js';
import { NotTried, Skip } from '../../../harness/kit/journey.js';
import { descriptionPath, twoInterfaces } from '../../common/interfaces.js';
import { testerNames } from '../../common/tester.js';
import { BorrowedLeaf } from './borrowed-leaf.js';
import { ACTIVE, type PathzFrame } from './frame.js';
import { setting } from './gnmi-calls.js';
import { attempted } from './own-reads.js';
import { READ, WRITE } from './policies.js';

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

/** The descriptions of two real interfaces, which may be given a test text. Comes before the journey's first Finalize. */
export function borrowedDescriptions(frame: PathzFrame): Promise<[BorrowedLeaf, BorrowedLeaf] | Skip> {
  async function borrow(): Promise<[BorrowedLeaf, BorrowedLeaf]> {
    const [first, second] = await twoInterfaces(frame.dut);
    return [await borrowDescription(frame, first), await borrowDescription(frame, second)];
  }
  return attempted(borrow());
}

/** A test text is written under a test policy, but taken away under the operator's. So that one has to allow it. */
export async function borrowDescription(frame: PathzFrame, port: string): Promise<BorrowedLeaf> {
  await requireProbedAccess(frame, port);
  const leaf = await BorrowedLeaf.of(frame, descriptionPath(port));
  if (!frame.found || !frame.lacks.probe) return leaf;
  const answer = await orRefusal(setting({ leaf }).send(frame.dut.gnmi));
  if (answer instanceof RpcError && answer.isAboutAccess) throw noWayBack(leaf.path);
  return leaf;
}

export function requireProbedAccess(frame: PathzFrame, port: string): Promise<void> {
  return requireProbedPath(frame, descriptionPath(port));
}

/** Skips what follows if Probe says that the policy in force keeps the suite from reading or writing there. */
export async function requireProbedPath(frame: PathzFrame, path: string): Promise<void> {
  if (!frame.found || frame.lacks.probe) return;
  for (const user of testerNames(frame.dut)) {
    const actions = await Promise.all([READ, WRITE].map((mode) => frame.actionFor(ACTIVE, { user, mode, path })));
    if (!actions.includes('DENY')) return;
  }
  throw noWayBack(path);
}

function noWayBack(path: string): NotTried {
  return new NotTried(`under the pathz policy in force, the suite could not put ${path} back`);
}
