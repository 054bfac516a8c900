import { once } from 'node:events';
import { setTimeout as delay } from 'node:timers/promises';
import type { DescMethod, Message } from '@bufbuild/protobuf';
import type { Router } from '../assembly/router.js';
import type { Call } from '../rpc/call.js';
import type { Rotatable } from '../rpc/rotation.js';
import { wrap } from './wrap.js';

export type Abandonment = 'cancel' | 'half-close' | 'disconnect';

/** grpc-js reports a cancel as a half-close first, so only time tells the two apart. */
const CANCEL_WINDOW_MS = 400;
const CLOSE_WINDOW_MS = 20;

/** Makes a rotation take this way of abandoning it for the message that `finalizeAfter` makes from the last request. */
export function finalizeOn(
  { gate }: Router,
  method: DescMethod,
  how: Abandonment,
  finalizeAfter: (last: Message) => Message,
): void {
  async function* extended(requests: AsyncIterable<Message>, call: Call): AsyncGenerator<Message> {
    let last: Message | undefined;
    try {
      for await (last of requests) yield last;
    } catch {
      // A lost connection is one of the endings.
    }
    if (last && (await abandonmentOf(call)) === how) yield finalizeAfter(last);
  }
  wrap(gate, 'admit', (admit, call, received) =>
    admit(call, call.method === method ? extended(received, call) : received),
  );
}

export async function abandonmentOf({ signal, connection }: Call): Promise<Abandonment> {
  if (!signal.aborted) await Promise.race([once(signal, 'abort'), delay(CANCEL_WINDOW_MS)]);
  await delay(CLOSE_WINDOW_MS);
  return connection.closed.aborted ? 'disconnect' : signal.aborted ? 'cancel' : 'half-close';
}

/** Lets part of an abandoned change stay. */
export function keepOnRollback<T>(target: Rotatable<T>, keep: (committed: T, abandoned: T) => T): void {
  wrap<Rotatable<T>, 'end'>(target, 'end', (end) => {
    if (target.provisional) target.committed = keep(target.committed, target.provisional);
    end();
  });
}

/** Once a request has force_overwrite, each later one of the stream has it too. */
export async function* stayingForced<Request extends { forceOverwrite: boolean }>(
  requests: AsyncIterable<Request>,
): AsyncIterable<Request> {
  let isForced = false;
  for await (const request of requests) yield { ...request, forceOverwrite: (isForced ||= request.forceOverwrite) };
}
