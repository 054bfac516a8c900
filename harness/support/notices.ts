// Tells the user why nothing seems to happen. Each wait has the signal of its journey, so that is how it finds the listener.
import { setTimeout as delay } from 'node:timers/promises';
import { inSeconds } from './time.js';

export const FIRST_NOTICE_MS = 4000;
const NEXT_NOTICE_MS = 30_000;

export interface Wait {
  /** Continues "waiting for". */
  what: string | (() => string);
  /** When it will be given up. */
  ms: number;
  signal?: AbortSignal | undefined;
}

const listeners = new WeakMap<AbortSignal, (text: string) => void>();

export function listenForNotices(signal: AbortSignal, listener: (text: string) => void): void {
  listeners.set(signal, listener);
}

export function notify(signal: AbortSignal, text: string): void {
  listeners.get(signal)?.(text);
}

/** Gives notice of a wait that takes more than a few seconds, and again while it lasts. */
export function whileWaiting<T>({ what, ms, signal }: Wait, wait: Promise<T>): Promise<T> {
  if (!signal || !listeners.has(signal) || ms <= FIRST_NOTICE_MS) return wait;
  const started = performance.now();
  function giveNotice(): void {
    if (!signal || signal.aborted) return;
    const waited = inSeconds(Math.round((performance.now() - started) / 1000) * 1000);
    notify(signal, `waiting for ${typeof what === 'string' ? what : what()} (${waited} of at most ${inSeconds(ms)})`);
    timer = setTimeout(giveNotice, NEXT_NOTICE_MS).unref();
  }
  let timer = setTimeout(giveNotice, FIRST_NOTICE_MS).unref();
  return wait.finally(() => clearTimeout(timer));
}

/** For a wait that nothing can cut short, such as for a turn under a rate limit. */
export async function pause(wait: Wait): Promise<void> {
  if (wait.ms > 0) await whileWaiting(wait, delay(Math.ceil(wait.ms), undefined, { signal: wait.signal }));
}
