import { AccessCounters } from './access-counters.js';
import type { Chassis } from './chassis.js';
import type { Clock } from './clock.js';

/** Access counters for each gRPC server, and for each name under it, such as an RPC or a path. */
export class CounterTable {
  private readonly servers = new Map<string, Map<string, AccessCounters>>();

  constructor(
    private readonly clock: Clock,
    chassis: Chassis,
  ) {
    chassis.on('up', () => this.servers.clear());
  }

  at(server: string, name: string): AccessCounters {
    const names = this.servers.get(server) ?? new Map<string, AccessCounters>();
    const counters = names.get(name) ?? new AccessCounters(this.clock);
    this.servers.set(server, names.set(name, counters));
    return counters;
  }

  /** Those of servers that are gone are forgotten. */
  of(servers: readonly string[]): { server: string; name: string; counters: AccessCounters }[] {
    for (const server of this.servers.keys()) if (!servers.includes(server)) this.servers.delete(server);
    return [...this.servers].flatMap(([server, names]) =>
      [...names].map(([name, counters]) => ({ server, name, counters })),
    );
  }
}
