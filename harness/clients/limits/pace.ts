import { Deadline } from '../../support/waiting.js';

/** Connections and calls do not arrive as evenly as they leave. */
const MARGIN = 1.1;
/** A longer wait was a ban or an outage, and says nothing about a rate. */
const LONGEST_LEARNT_MS = 5000;
/** Two waits within so many connections are no accident. */
const CLOSE_TOGETHER = 8;
/** After so many without a wait, a quicker pace is tried. */
const STREAK = 64;

/** Spaces calls, or the new connections of one protocol to one host: as the profile says, or as the device is seen to want. */
export class Pace {
  private readonly declaredMs: number;
  private learntMs = 0;
  private nextAt = 0;
  private lastAdmittedAt = -Infinity;
  private sinceLastWait = Infinity;

  constructor(perMinute: number | false) {
    this.declaredMs = perMinute ? (MARGIN * 60_000) / perMinute : 0;
  }

  /** Undefined unless the device has shown a limit below the declared one. */
  get learntPerMinute(): number | undefined {
    return this.learntMs > this.declaredMs ? Math.floor(60_000 / this.learntMs) : undefined;
  }

  private get intervalMs(): number {
    return Math.max(this.declaredMs, this.learntMs);
  }

  /** Passes when the next one may be made. */
  takeTurn(): Deadline {
    const now = performance.now();
    const waitMs = Math.max(0, this.nextAt - now);
    this.nextAt = now + waitMs + this.intervalMs;
    return new Deadline(waitMs);
  }

  /** `hasWaited` if it was turned away at first. Returns whether that has made the pace slower. */
  noteAdmitted(startedAt: number, hasWaited: boolean): boolean {
    const gapMs = startedAt - this.lastAdmittedAt;
    this.lastAdmittedAt = Math.max(this.lastAdmittedAt, startedAt);
    this.nextAt = Math.max(this.nextAt, startedAt + this.intervalMs);
    if (!hasWaited || gapMs > LONGEST_LEARNT_MS) {
      if (++this.sinceLastWait % STREAK === 0) this.learntMs /= 2;
      return false;
    }
    const isLimit = (this.learntMs > 0 || this.sinceLastWait < CLOSE_TOGETHER) && gapMs > this.learntMs;
    this.sinceLastWait = 0;
    if (!isLimit) return false;
    this.learntMs = gapMs;
    this.nextAt = Math.max(this.nextAt, startedAt + gapMs);
    return true;
  }
}
