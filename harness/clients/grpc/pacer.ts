import { InterceptingCall, type Interceptor } from '@grpc/grpc-js';
import { Deadline } from '../../support/waiting.js';

/** Calls do not arrive as evenly as they leave. */
const MARGIN = 1.1;

/** Spaces a device's RPCs evenly, which keeps below its rate limit however the device counts. */
export class Pacer {
  turnsTaken = 0;
  private readonly intervalMs: number;
  private nextAt = 0;

  constructor(rpcsPerMinute: number | false) {
    this.intervalMs = rpcsPerMinute ? (MARGIN * 60_000) / rpcsPerMinute : 0;
  }

  /** Passes when the next call may start. */
  takeTurn(): Deadline {
    this.turnsTaken += 1;
    const now = performance.now();
    const waitMs = Math.max(0, this.nextAt - now);
    this.nextAt = now + waitMs + this.intervalMs;
    return new Deadline(waitMs);
  }
}

export function startingAt(turn: Deadline): Interceptor {
  return (options, nextCall) =>
    new InterceptingCall(nextCall(options), {
      start: (metadata, listener, next) => void setTimeout(next, turn.remainingMs, metadata, listener),
    });
}
