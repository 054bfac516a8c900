import type { RecordResponse } from '../../proto/gen/gnsi/acctz_pb.js';
import type { Dut } from '../../harness/dut/dut.js';
import { SECOND, type Instant } from '../../harness/support/time.js';
import { Collector, type Interest } from './collector.js';
import { isComplete, kinship, tie, type Trail } from './tie.js';
import type { Connection, Visit } from './visit.js';

/** The visits of one journey, and the records that they left. */
export class Activity implements Interest {
  readonly visits: Visit[] = [];
  private isVisiting = false;

  static async begin(dut: Dut): Promise<Activity> {
    return new Activity(dut, await dut.clock.now());
  }

  /** T0. It lies before the whole second, or a device with coarse stamps would rightly withhold the first records. */
  readonly start: Instant;

  private constructor(
    readonly dut: Dut,
    private lastReading: Instant,
  ) {
    this.start = lastReading - (lastReading % SECOND) - SECOND;
  }

  async visit(act: () => Promise<Connection>): Promise<Visit> {
    const from = this.lastReading;
    this.isVisiting = true;
    try {
      const connection = await act();
      this.lastReading = await this.dut.clock.now();
      const visit = { ...connection, from, to: this.lastReading };
      this.visits.push(visit);
      return visit;
    } finally {
      this.isVisiting = false;
    }
  }

  /** While a visit is under way its port is not known yet, so any record may be its own. */
  concerns(record: RecordResponse): boolean {
    return this.isVisiting || this.owns(record);
  }

  owns(record: RecordResponse): boolean {
    return this.visits.some((visit) => kinship(record, visit, this.dut.config) > 0);
  }

  subscribe(since = this.start): Collector {
    return new Collector(this.dut, since, this);
  }

  trailsIn({ records }: Pick<Collector, 'records'>): Trail[] {
    return tie(this.visits, records, this.dut.config);
  }

  /** Reads until every expected record is in, or time is up. Resolves to whether they are. */
  awaitRecords(collector: Collector, withinMs = this.dut.deadlines.records): Promise<boolean> {
    const { startStop } = this.dut.profile.accounting;
    return collector.until(() => this.trailsIn(collector).every((trail) => isComplete(trail, startStop)), withinMs);
  }
}
