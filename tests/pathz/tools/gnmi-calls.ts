// Real gNMI calls, apart from who makes them.
import { leafPaths, type GnmiClient, type ReadRpc, type Tree } from '../../../harness/kit/gnmi.js';
import { answerText, RpcError, statusName } from '../../../harness/kit/grpc.js';
import type { Requirement } from '../../../harness/kit/journey.js';
import type { Mode } from '../../../proto/gen/gnsi/pathz_pb.js';
import { pathz } from '../requirements.js';
import { BorrowedLeaf } from './borrowed-leaf.js';
import type { PathzFrame } from './frame.js';
import { READ, WRITE } from './policies.js';

export type Method = ReadRpc | 'Set';

/** The data of a read, if there is any. An accepted Set has a word for its data. */
export type Answer = Tree | RpcError | undefined;

export interface GnmiCall {
  method: Method;
  mode: Mode;
  path: string;
  send(client: GnmiClient): Promise<Tree | undefined>;
}

export function reading(method: ReadRpc, path: string): GnmiCall {
  return {
    method,
    mode: READ,
    path,
    send: (client) => (method === 'Get' ? client.get(path) : client.subscribeOnce(path)),
  };
}

/** Without a text, the leaf is left as it is. */
export interface Write {
  leaf: BorrowedLeaf;
  text?: string;
}

export function setting(...writes: [Write, ...Write[]]): GnmiCall {
  async function send(client: GnmiClient): Promise<Tree> {
    await client.set(...(await Promise.all(writes.map(({ leaf, text }) => leaf.operation(text)))));
    return 'accepted';
  }
  return { method: 'Set', mode: WRITE, path: writes[0].leaf.path, send };
}

/** A Set that changes nothing. */
export async function idleSet(frame: PathzFrame, path: string): Promise<GnmiCall> {
  return setting({ leaf: await BorrowedLeaf.of(frame, path) });
}

export function isServed(answer: Answer): answer is Tree {
  return !(answer instanceof RpcError) && leafPaths(answer).length > 0;
}

/** Equal for answers that say the same about access. */
export function kindOf(answer: Answer): string {
  return answer instanceof RpcError ? statusName(answer.code) : isServed(answer) ? 'served' : 'no data';
}

export function describeAnswer({ mode }: Pick<GnmiCall, 'mode'>, answer: Answer): string {
  if (answer instanceof RpcError || mode === WRITE) return answerText(answer);
  return isServed(answer) ? 'data' : 'no data';
}

export function enforceRowOf({ mode }: Pick<GnmiCall, 'mode'>): Requirement {
  return mode === READ ? pathz.enforce.read : pathz.enforce.write;
}
