import type { Profile } from '../../platforms/schema.js';
import { Deadline } from '../../support/waiting.js';

/** OpenSSH from 9.8 charges 5 s for a connection whose login fails and 1 s for one without a login, and bans above 15 s. */
export const OPENSSH_FAILURES_PER_MINUTE = 12;
const SHARE_WITHOUT_LOGIN = 1 / 5;
/** So many failures' worth of debt leaves room for one more. */
const BURST = 1.75;
const FAILURES_TO_BAN = 3;
const RECENT_MS = 60_000;

/** How a connection ended that did not simply log in. */
export type Failure = 'refused' | 'refused before a control' | 'no login';

/** Keeps the failed logins from this machine's address below what a host bans it for. */
export class LoginBudget {
  /** How long the host holds one failure against the address. */
  private costMs: number;
  private countsEachAttempt: boolean;
  private clearAt = 0;
  private latest: number[] = [];

  constructor(private readonly limit: Profile['limits']['failedLoginsPerMinute']) {
    this.costMs = typeof limit === 'number' ? 60_000 / limit : 0;
    this.countsEachAttempt = this.costMs > 0;
  }

  /** Undefined unless the device has shown a limit that the profile does not have. */
  get learntPerMinute(): number | undefined {
    const perMinute = Number((60_000 / this.costMs).toPrecision(2));
    return this.costMs > 0 && !(typeof this.limit === 'number' && this.limit <= perMinute) ? perMinute : undefined;
  }

  /** Whether enough logins have just failed for a ban to be a likely cause of trouble. */
  get mayBeBanned(): boolean {
    return performance.now() - (this.latest.at(-FAILURES_TO_BAN) ?? -Infinity) < RECENT_MS;
  }

  /** Passes when one more login could fail without a ban. */
  get turn(): Deadline {
    return new Deadline(Math.max(0, this.clearAt - BURST * this.costMs - performance.now()));
  }

  note(failure: Failure): void {
    const now = performance.now();
    if (failure !== 'no login') this.latest = [...this.latest, now].slice(-FAILURES_TO_BAN);
    const share = {
      refused: 1,
      'refused before a control': Number(this.countsEachAttempt),
      'no login': SHARE_WITHOUT_LOGIN,
    };
    this.clearAt = Math.max(this.clearAt, now) + share[failure] * this.costMs;
  }

  /** Returns whether this has made the pace slower. */
  noteSshServer(identification: string): boolean {
    const [, major = 0, minor = 0] = /OpenSSH_(\d+)\.(\d+)/.exec(identification)?.map(Number) ?? [];
    if (this.limit !== 'auto' || this.costMs > 0 || major * 100 + minor < 908) return false;
    this.costMs = 60_000 / OPENSSH_FAILURES_PER_MINUTE;
    return true;
  }

  /** A ban lasts about as long as the failures that caused it are held. One that comes despite the pace doubles it. */
  noteBan(lastedMs: number): void {
    this.countsEachAttempt ||= this.costMs > 0;
    this.costMs = Math.max(2 * this.costMs, lastedMs / FAILURES_TO_BAN);
    this.latest = [];
  }
}
