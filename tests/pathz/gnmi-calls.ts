// Real gNMI calls, apart from who makes them.
import type { GnmiClient, SetOperation } from '../../harness/clients/gnmi/client.js';
import type { ReadRpc } from '../../harness/clients/gnmi/dialect.js';
import { leafPaths, type Tree } from '../../harness/clients/gnmi/values.js';
import { answerText, RpcError, statusName } from '../../harness/clients/grpc/errors.js';
import type { Dut } from '../../harness/dut/dut.js';
import type { Requirement } from '../../harness/journey/requirement.js';
import { testText } from '../../harness/safety/test-names.js';
import { NotApplicable } from '../../harness/support/errors.js';
import type { Mode } from '../../proto/gen/gnsi/pathz_pb.js';
import { descriptionPath } from '../common/interfaces.js';
import { HOSTNAME, READ, WRITE } from './policies.js';
import { pathz } from './requirements.js';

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

export function setting(...operations: [SetOperation, ...SetOperation[]]): GnmiCall {
  const send = (client: GnmiClient): Promise<Tree> => client.set(...operations).then(() => 'accepted');
  return { method: 'Set', mode: WRITE, path: operations[0].path, send };
}

export function writing(path: string, text: string): SetOperation {
  return { kind: 'update', path, json: JSON.stringify(text) };
}

export function describing(port: string, text: string): SetOperation {
  return writing(descriptionPath(port), testText(text));
}

/** A Set that changes nothing: it writes the value that the leaf has, or deletes a leaf that is not there. */
export async function idleSet({ gnmi }: Dut, path: string): Promise<GnmiCall> {
  const { value } = await gnmi.leaf(path);
  if (value !== undefined) return setting(writing(path, value));
  if (path === HOSTNAME) throw new NotApplicable(`${HOSTNAME} is not set`);
  return setting({ kind: 'delete', path });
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
