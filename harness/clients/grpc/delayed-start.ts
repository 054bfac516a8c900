import { InterceptingCall, type Interceptor } from '@grpc/grpc-js';
import type { Deadline } from '../../support/waiting.js';

export function startingAt(turn: Deadline): Interceptor {
  return (options, nextCall) =>
    new InterceptingCall(nextCall(options), {
      start: (metadata, listener, next) => void setTimeout(next, turn.remainingMs, metadata, listener),
    });
}
