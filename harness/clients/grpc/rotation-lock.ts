// Tells "another rotation is open" from the rejection of a request. Some devices answer both with ABORTED.
import { status } from '@grpc/grpc-js';
import { CannotJudge } from '../../support/errors.js';
import { Deadline, poll } from '../../support/waiting.js';
import type { ClientContext } from '../common/context.js';
import { orRefusal, RpcError } from './errors.js';

const SAYS_BUSY =
  /in progress|concurrent|\bbusy\b|\blocked\b|another (\w+ )?(rotat|stream|session|client)|(rotat\w+|stream) (is )?already/i;
const SAYS_INVALID = /invalid|\bpars(e|ing)|malformed|unmarshal|missing|empty|not (found|supported)|unsupported/i;

/** Not an RpcError, so that a lock that never clears cannot pass for the rejection of a request. */
export class RotationBusy extends CannotJudge {
  constructor(refusal: RpcError) {
    super(`${refusal.rpc} kept answering ${refusal.summary}. Is another client rotating?`);
  }
}

/** Repeats the first request of a rotation while it may be meeting a lock. A rejection is thrown. */
export async function outwaitLock<T>(
  attempt: () => Promise<T>,
  { deadlines, signal, memory }: Pick<ClientContext, 'deadlines' | 'signal' | 'memory'>,
): Promise<T> {
  // An ABORTED that does not explain itself is a rejection if it outlasts any lock. Each text gets that long only once.
  const lasting = memory.keep(outwaitLock, () => new Set<string>());
  const grace = new Deadline(deadlines.streamEnd);
  const mayPass = (answer: RpcError): boolean =>
    isBusy(answer) || (isUnexplained(answer) && !(lasting.has(kindOf(answer)) && grace.hasPassed));
  const answer = await poll(
    () => orRefusal(attempt()),
    (result) => !(result instanceof RpcError && mayPass(result)),
    { what: 'another rotation to end', ms: deadlines.settle, signal },
  );
  if (!(answer instanceof RpcError)) return answer;
  if (isBusy(answer)) throw new RotationBusy(answer);
  if (isUnexplained(answer)) lasting.add(kindOf(answer));
  throw answer;
}

export function isBusy({ code, summary }: RpcError): boolean {
  return code === status.UNAVAILABLE || SAYS_BUSY.test(summary);
}

function isUnexplained({ code, summary }: RpcError): boolean {
  return code === status.ABORTED && !SAYS_INVALID.test(summary);
}

/** Without the versions and ids that differ from one request to the next. */
function kindOf({ rpc, summary }: RpcError): string {
  return `${rpc} ${summary.replace(/\S*\d\S*/g, '')}`;
}
