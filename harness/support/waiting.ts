import { setTimeout as delay } from 'node:timers/promises';
import { whileWaiting, type Wait } from './notices.js';

const FIRST_PAUSE_MS = 20;

const TICK_MS = 50;

let lastTick = performance.now();
let stalledMs = 0;

/** Stands still while this thread is blocked, such as by another DUT's large fixture. A device is not to blame for that time. */
function attentiveNow(): number {
  const now = performance.now();
  stalledMs += Math.max(0, now - lastTick - 2 * TICK_MS);
  lastTick = now;
  return now - stalledMs;
}
setInterval(attentiveNow, TICK_MS).unref();

export class Deadline {
  private readonly end: number;

  constructor(readonly ms: number) {
    this.end = attentiveNow() + ms;
  }

  get remainingMs(): number {
    return Math.max(0, this.end - attentiveNow());
  }

  get hasPassed(): boolean {
    return this.remainingMs === 0;
  }
}

/** Lets a reader sleep until there may be news. */
export class Doorbell {
  private readonly sleepers = new Set<() => void>();

  readonly ring = (): void => {
    for (const wake of this.sleepers) wake();
  };

  /** Resolves at the next ring, or when the deadline passes. */
  wait(deadline: Deadline): Promise<void> {
    return new Promise((resolve) => {
      const wake = (): void => {
        clearTimeout(timer);
        this.sleepers.delete(wake);
        resolve();
      };
      const timer = setTimeout(wake, Math.ceil(deadline.remainingMs));
      this.sleepers.add(wake);
    });
  }
}

export interface Patience extends Wait {
  firstPauseMs?: number;
  longestPauseMs?: number;
}

/** Repeats `attempt`, with pauses that double, until its result is accepted or time is up. Returns the last result. */
export function poll<T>(attempt: () => Promise<T>, isAccepted: (result: T) => boolean, patience: Patience): Promise<T> {
  return whileWaiting(patience, repeat(attempt, isAccepted, patience));
}

async function repeat<T>(
  attempt: () => Promise<T>,
  isAccepted: (result: T) => boolean,
  patience: Patience,
): Promise<T> {
  const deadline = new Deadline(patience.ms);
  for (let pause = patience.firstPauseMs ?? FIRST_PAUSE_MS; ; pause *= 2) {
    const result = await attempt();
    if (isAccepted(result) || deadline.hasPassed) return result;
    await delay(Math.ceil(Math.min(pause, patience.longestPauseMs ?? pause, deadline.remainingMs)), undefined, {
      signal: patience.signal,
    });
  }
}
