import { setTimeout as delay } from 'node:timers/promises';
import { whileWaiting, type Wait } from '../../support/notices.js';
import { Deadline } from '../../support/waiting.js';
import type { Restraint } from './restraint.js';

/** With pauses that double, this makes five attempts in all. */
const FIRST_PAUSE_SHARE = 1 / 15;

/**
 * Like `poll`, for attempts that log in. Many devices lock an account at its third failure in a row, so after two that
 * have failed only one more is made, when time is up.
 */
export function pollSparingly<T>(
  attempt: () => Promise<T>,
  isAccepted: (result: T) => boolean,
  wait: Wait,
  restraint: Restraint,
): Promise<T> {
  const deadline = new Deadline(wait.ms);
  async function repeat(): Promise<T> {
    let failed = 0;
    for (let share = FIRST_PAUSE_SHARE; ; share *= 2) {
      const before = restraint.failures;
      const result = await attempt();
      // The second attempt came too early for this device.
      if (isAccepted(result) && failed > 1) restraint.secondTryShare = Math.min(2 * restraint.secondTryShare, 1 / 2);
      if (isAccepted(result) || deadline.hasPassed || failed > 1) return result;
      if (restraint.failures > before) failed += 1;
      const pauseMs = wait.ms * (failed === 0 ? share : failed === 1 ? restraint.secondTryShare : 1);
      await delay(Math.ceil(Math.min(pauseMs, deadline.remainingMs)), undefined, { signal: wait.signal });
    }
  }
  return whileWaiting(wait, repeat());
}
