import { once } from 'node:events';
import { setTimeout as delay } from 'node:timers/promises';
import type { DescMethod, Message } from '@bufbuild/protobuf';
import type { Call } from '../grpc/call.js';
import type { Rotatable } from '../grpc/rotation.js';
import type { Router } from '../router.js';
import { wrap } from './wrap.js';

export type Abandonment = 'cancel' | 'half-close' | 'disconnect';

/** grpc-js reports a cancel as a half-close first, so only time tells the two apart. */
const CANCEL_WINDOW_MS = 400;
const CLOSE_WINDOW_MS = 20;

/** Makes a rotation take this way of abandoning it for `finalize`. */
export function finalizeOn({ gate }: Router, method: DescMethod, how: Abandonment, finalize: Message): void {
  wrap(gate, 'admit', (admit, call, received) =>
    admit(call, call.method === method ? finalizedOn(how, received, call, finalize) : received),
  );
}

async function* finalizedOn<Request>(
  how: Abandonment,
  requests: AsyncIterable<Request>,
  call: Call,
  finalize: Request,
): AsyncGenerator<Request> {
  try {
    yield* requests;
  } catch {
    // A lost connection is one of the endings.
  }
  if (!call.signal.aborted) await Promise.race([once(call.signal, 'abort'), delay(CANCEL_WINDOW_MS)]);
  await delay(CLOSE_WINDOW_MS);
  if (how === (call.connection.closed.aborted ? 'disconnect' : call.signal.aborted ? 'cancel' : 'half-close'))
    yield finalize;
}

/** Lets part of an abandoned change stay. */
export function keepOnRollback<T>(target: Rotatable<T>, keep: (committed: T, abandoned: T) => T): void {
  wrap<Rotatable<T>, 'end'>(target, 'end', (end) => {
    if (target.provisional) target.committed = keep(target.committed, target.provisional);
    end();
  });
}

/** A change has no effect until finalize. */
export function deferUntilFinalize<T>(target: Rotatable<T>): void {
  let pending: T | undefined;
  wrap<Rotatable<T>, 'stage'>(target, 'stage', (_stage, value) => void (pending = value));
  wrap<Rotatable<T>, 'commit'>(target, 'commit', (commit) => {
    target.provisional = pending;
    commit();
  });
}
