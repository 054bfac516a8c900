// Each call counts once, for its own RPC on its own server, and nothing else moves.
import type { Dut } from '../../../harness/kit/device.js';
import { childAt } from '../../../harness/kit/gnmi.js';
import type { Server } from '../../certz/tools/server.js';
import { serverPath } from '../../common/grpc-servers.js';
import { managementServerName } from '../../common/management-server.js';
import { judgeTable, type TableCell } from '../../common/table.js';
import { authz } from '../requirements.js';
import type { Caller } from './callers.js';
import type { AuthzFrame } from './frame.js';
import { isRight, type RealCell } from './outcomes.js';
import { FOR_ANYONE, Telltales } from './telltales.js';

/** Other clients may make the same calls, so a count has to be off in each of so many rounds. */
const ROUNDS = 3;

export function countersPath(server: string, rpc: string): string {
  return `${serverPath(server)}/authz-policy-counters/rpcs/rpc[name=${rpc}]/state`;
}

interface Load {
  caller: Caller;
  cell: RealCell;
  server: string;
  /** It differs from RPC to RPC and from server to server. */
  times: number;
}

interface Tally {
  count: bigint;
  /** Count and time of the event that the calls are not. */
  other: string;
}

/** For a device whose counters have been seen to rise. */
export async function judgeCounts(frame: AuthzFrame, spare: Server | undefined): Promise<void> {
  const { dut, check } = frame;
  const telltales = await Telltales.open(frame);
  const policy = telltales.policyOf(FOR_ANYONE);
  await telltales.establish(policy);
  if (telltales.obstacle) return check(authz.telemetry.counters, 'exact counts').skip(telltales.obstacle);
  const holder = spare && (await telltales.callOn(spare));

  const loads: Load[] = [];
  for (const [place, caller] of telltales.callers.entries()) {
    for (const [index, outcome] of (await telltales.outcomesOf(caller, policy)).entries()) {
      const { cell } = outcome;
      const server = caller === holder ? spare?.name : await managementServerName(dut, cell.call.service);
      if (server !== undefined && isRight(outcome) && caller.served.includes(cell.call))
        loads.push({ caller, cell, server, times: 1 + ((index + place) % 3) });
    }
  }

  let cells = await countedRound(frame, loads);
  for (let round = 1; round < ROUNDS && cells.some(({ expected, actual }) => actual !== expected); round++) {
    const again = await countedRound(frame, loads);
    cells = cells.map((cell, index) => (cell.actual === cell.expected ? cell : (again[index] ?? cell)));
  }
  if (cells.length > 0) judgeTable(check, authz.telemetry.counters, 'exact counts', cells);
}

async function countedRound(frame: AuthzFrame, loads: readonly Load[]): Promise<TableCell[]> {
  const { dut } = frame;
  const read = (): Promise<Tally[]> => Promise.all(loads.map((load) => tallyOf(dut, load)));
  const before = await read();
  for (const { caller, cell, times } of loads) {
    await caller.make(Array.from({ length: times }, () => cell));
    if (frame.hasProbe) await frame.probe(cell.role, cell.call.rpc);
  }
  const riseOf = (after: Tally[], index: number): number =>
    Number((after[index]?.count ?? 0n) - (before[index]?.count ?? 0n));
  const after = await dut.eventually(read, (tallies) =>
    loads.every(({ times }, index) => riseOf(tallies, index) >= times),
  );
  return loads.map(({ cell, server, times }, index) => ({
    name: `${cell.isPermitted ? 'admitted' : 'denied'} calls of ${cell.call.rpc} on ${server}`,
    expected: `${times} more, and the other two leaves stay`,
    actual: `${riseOf(after, index)} more, and the other two leaves ${after[index]?.other === before[index]?.other ? 'stay' : 'move'}`,
  }));
}

async function tallyOf({ gnmi }: Dut, { server, cell }: Load): Promise<Tally> {
  const { value } = await gnmi.read(countersPath(server, cell.call.rpc));
  const numberAt = (leaf: string): bigint => {
    const text = childAt(value, leaf);
    return BigInt(typeof text === 'string' && /^\d+$/.test(text) ? text : 0);
  };
  const [own, other] = cell.isPermitted ? ['accept', 'reject'] : ['reject', 'accept'];
  return {
    count: numberAt(`access-${own}s`),
    other: `${numberAt(`access-${other}s`)} ${numberAt(`last-access-${other}`)}`,
  };
}
