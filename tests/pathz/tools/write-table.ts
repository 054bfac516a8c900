// Walks the Sets of one ground under a policy that is in force.
import { status } from '@grpc/grpc-js';
import type { Dut } from '../../../harness/kit/device.js';
import type { ShapedGnmi } from '../../../harness/kit/gnmi.js';
import { answerText, orRefusal, RpcError } from '../../../harness/kit/grpc.js';
import { NotTried } from '../../../harness/kit/journey.js';
import { pathz } from '../requirements.js';
import type { AccessTable } from './access-table.js';
import type { Ground, Side, Write } from './write-grounds.js';

const row = pathz.enforce.write;

export async function walkWrites(dut: Dut, gnmi: ShapedGnmi, ground: Ground, table: AccessTable): Promise<void> {
  const { writes, refill, touched, look } = ground;
  const start = await look('permitted');
  const send = ({ operations, shape }: Write, side: Side): Promise<unknown> =>
    orRefusal(gnmi.set(operations(side), shape));

  /** Resolves to what went wrong, if anything. A Set that is accepted and does nothing is no control. */
  async function control(write: Write): Promise<RpcError | string | undefined> {
    for (const step of new Set([refill, write])) {
      const answer = await send(step, 'permitted');
      if (answer instanceof RpcError) return answer;
    }
    const isDue = (seen: string): boolean => (seen === start) === (write === refill);
    return isDue(await dut.eventually(() => look('permitted'), isDue)) ? undefined : 'accepted, without effect';
  }

  const outcomes = new Map<string, boolean>();
  async function isControlled(write: Write): Promise<boolean> {
    // Several cases come to the same request once they are aimed at the permitted side.
    const request = JSON.stringify([write.operations('permitted'), write.shape]);
    const known = outcomes.get(request);
    if (known !== undefined) return known;
    const outcome = await control(write);
    const cell = { name: `${write.name}, where that is permitted`, expected: 'carried out' };
    const retry = async (): Promise<boolean> => (await control(write)) === undefined;
    if (outcome === undefined) table.add(row, { ...cell, actual: cell.expected });
    else if (!write.mayBeDenied) table.addFailedControl(row, { ...cell, outcome, retry });
    outcomes.set(request, outcome === undefined);
    return outcome === undefined;
  }

  if (!(await isControlled(refill))) return;
  const controlled: Write[] = [];
  for (const write of writes) if (await isControlled(write)) controlled.push(write);
  if ((await control(refill)) !== undefined) throw new NotTried('a permitted Set that worked earlier no longer does');

  const lookAtAll = async (): Promise<string> =>
    (await Promise.all(touched.map(async (side) => `${side}: ${await look(side)}`))).join(', ');
  let before = await lookAtAll();
  for (const write of controlled) {
    const answer = await send(write, 'denied');
    const after = await lookAtAll();
    table.add(row, {
      name: write.name,
      expected: 'PERMISSION_DENIED, and nothing changes',
      actual: `${answerText(answer)}, and ${after === before ? 'nothing changes' : `{${before}} becomes {${after}}`}`,
      held: answer instanceof RpcError && answer.code === status.PERMISSION_DENIED && after === before,
    });
    before = after;
  }
}
