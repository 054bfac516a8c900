import type { Clock } from './clock.js';

/** The four counter leaves that the gNSI models repeat wherever something is admitted or turned away. */
export class AccessCounters {
  private accepts = { count: 0n, last: 0n };
  private rejects = { count: 0n, last: 0n };

  constructor(
    private readonly clock: Clock,
    private readonly subject: 'access' | 'connection' = 'access',
  ) {}

  count(admitted: boolean): void {
    const counter = admitted ? this.accepts : this.rejects;
    counter.count += 1n;
    counter.last = this.clock.now();
  }

  reset(): void {
    this.accepts = { count: 0n, last: 0n };
    this.rejects = { count: 0n, last: 0n };
  }

  leaves(): Record<string, bigint> {
    return {
      [`${this.subject}-accepts`]: this.accepts.count,
      [`last-${this.subject}-accept`]: this.accepts.last,
      [`${this.subject}-rejects`]: this.rejects.count,
      [`last-${this.subject}-reject`]: this.rejects.last,
    };
  }
}
