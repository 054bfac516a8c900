// What a call came to, and whether that was a refusal of its login. No source names a status for one.
import { status } from '@grpc/grpc-js';
import { Deadline } from '../../../harness/kit/basics.js';
import { isAboutAccess, RpcError, SILENT, type GrpcConnection, type HarmlessCall } from '../../../harness/kit/grpc.js';
import { ConnectionError } from '../../../harness/kit/journey.js';
import type { Login } from './login-cases.js';

export interface Answer {
  /** 'open' is an endless stream that has sent nothing yet. */
  code: status | 'closed' | 'open';
  text: string;
}

export async function answerOf(
  connection: GrpcConnection,
  { method, request, isEndless }: HarmlessCall,
  metadata: Partial<Login>,
  withinMs: number,
): Promise<Answer> {
  const stream = connection.open(method, undefined, 'size', { ...metadata });
  if (request) stream.send(request);
  if (!isEndless || method.methodKind !== 'bidi_streaming') stream.halfClose();
  try {
    const first = await (isEndless ? stream.awaitNext(new Deadline(withinMs)) : stream.receive(withinMs));
    return first === SILENT ? { code: 'open', text: 'the stream stays open' } : { code: status.OK, text: 'OK' };
  } catch (error) {
    if (error instanceof RpcError) return { code: error.code, text: error.summary };
    if (error instanceof ConnectionError && connection.wasCutOff) return { code: 'closed', text: error.message };
    throw error;
  } finally {
    stream.cancel();
  }
}

export function isTurnedAway({ code }: Answer): boolean {
  return code === 'closed' || (code !== 'open' && isAboutAccess(code));
}

export type Fate = 'refused' | 'admitted' | 'undecided';

/**
 * `control` is the answer to the same request with a right login. `usual` is how the server has refused a wrong login on
 * another RPC. An error counts as admission if the right login draws it too, since the request was then looked at.
 */
export function fateOf(answer: Answer, control: Answer, usual?: Answer): Fate {
  if (answer.code === status.OK) return 'admitted';
  const isAlike = answer.code === control.code;
  if (isTurnedAway(answer)) return isAlike ? 'undecided' : 'refused';
  if (answer.code === usual?.code) return isAlike && answer.text !== usual.text ? 'undecided' : 'refused';
  if (isAlike) return 'admitted';
  return control.code === status.OK || control.code === 'open' ? 'refused' : 'undecided';
}

/** For a request that is invalid, and is never sent with a right login. */
export function fateWithoutControl(answer: Answer, usual?: Answer): Fate {
  return isTurnedAway(answer) || answer.code === usual?.code ? 'refused' : 'admitted';
}
