import { status } from '@grpc/grpc-js';
import { Mode } from '../../proto/gen/gnsi/pathz_pb.js';
import { StatusError } from '../basics/status-error.js';
import { state, type Leaf, type StateLeaf } from '../datastore/leaves.js';
import { pathText, type Path, type Steps } from '../datastore/path.js';
import type { Guard } from '../gnmi/guard.js';
import { serverSteps } from '../openconfig/system.js';
import type { Call } from '../rpc/call.js';
import type { Chassis } from '../system/chassis.js';
import type { Clock } from '../system/clock.js';
import { CounterTable } from '../system/counter-table.js';
import type { PathzService } from './service.js';

/** Holds gNMI calls against the ACTIVE pathz policy. Without one, gNMI is unrestricted. */
export class PathGuard implements Guard {
  private readonly counters: Record<'reads' | 'writes', CounterTable>;

  constructor(
    private readonly pathz: PathzService,
    clock: Clock,
    chassis: Chassis,
  ) {
    this.counters = { reads: new CounterTable(clock, chassis), writes: new CounterTable(clock, chassis) };
  }

  /** The asked path needs a permit at or above it. */
  requireReadable(call: Call, pattern: Path): void {
    this.require(call, Mode.READ, pattern, []);
  }

  /** Denied parts below a permitted path are left out without a word. */
  readable(call: Call, leaves: readonly Leaf[]): Leaf[] {
    return leaves.filter(({ path }) => this.permits(call, Mode.READ, path));
  }

  requireWritable(call: Call, asked: Path, written: readonly Path[]): void {
    this.require(call, Mode.WRITE, asked, written);
  }

  /** Aborts when another policy becomes ACTIVE, so that a subscriber comes back under it. */
  untilNextPolicy({ signal }: Call): AbortSignal {
    const change = new AbortController();
    const abort = (): void =>
      change.abort(new StatusError(status.UNAVAILABLE, 'the pathz policy has changed; subscribe again'));
    this.pathz.once('activated', abort);
    signal.addEventListener('abort', () => this.pathz.off('activated', abort));
    return change.signal;
  }

  permits({ user = '' }: Call, mode: Mode, path: Path): boolean {
    const { policy } = this.pathz.store.committed;
    return !policy || this.pathz.engine.permits(policy.value, { user, mode, path });
  }

  telemetry(servers: readonly string[]): StateLeaf[] {
    return Object.entries(this.counters).flatMap(([kind, table]) =>
      table.of(servers).flatMap(({ server, name, counters }) => {
        const parent: Steps = [
          ...serverSteps(server),
          'gnmi-pathz-policy-counters',
          'paths',
          ['path', { name }],
          'state',
        ];
        return [...state(parent, { name }), ...state([...parent, kind], counters.leaves())];
      }),
    );
  }

  private require(call: Call, mode: Mode, asked: Path, others: readonly Path[]): void {
    if (!this.pathz.store.committed.policy) return;
    const denied = [asked, ...others].find((path) => !this.permits(call, mode, path));
    // Cut at a wildcard, past which the schema does not bound the names.
    const schemaPath = pathText(asked.map(({ name }) => ({ name, key: {} }))).replace(/\/(\*|\.\.\.).*/, '') || '/';
    this.counters[mode === Mode.READ ? 'reads' : 'writes'].at(call.connection.server, schemaPath).count(!denied);
    if (denied) throw new StatusError(status.PERMISSION_DENIED, `the pathz policy denies ${pathText(denied)}`);
  }
}
