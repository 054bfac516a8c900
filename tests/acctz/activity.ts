import type { RecordResponse } from '../../proto/gen/gnsi/acctz_pb.js';
import type { Dut } from '../../harness/dut/dut.js';
import { SECOND, type Instant } from '../../harness/support/time.js';
import { poll } from '../../harness/support/waiting.js';
import { Collector, type Interest } from './collector.js';
import { stampOf } from './records.js';
import { allRecords, isComplete, kinship, tie, type Trail } from './tie.js';
import type { Connection, Visit } from './visit.js';

/** The visits of one journey, and the records that they left. */
export class Activity implements Interest {
  readonly visits: Visit[] = [];
  private isVisiting = false;

  /** With `awaitsRefusals`, the records of refused logins are among those that are waited for. */
  static async begin(dut: Dut, awaitsRefusals = false): Promise<Activity> {
    return new Activity(dut, await dut.clock.now(), awaitsRefusals);
  }

  /** T0. It lies before the whole second, or a device with coarse stamps would rightly withhold the first records. */
  readonly start: Instant;

  private constructor(
    readonly dut: Dut,
    private lastReading: Instant,
    private readonly awaitsRefusals: boolean,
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

  /** Makes sure that the next action is stamped later than the last. Only a device with coarse stamps needs time for that. */
  async awaitNextStamp(): Promise<void> {
    const collector = this.subscribe();
    await this.awaitRecords(collector, this.dut.deadlines.replay);
    collector.close();
    const latest =
      this.trailsIn(collector).flatMap(allRecords).map(stampOf).at(-1) ??
      this.lastReading - (this.lastReading % SECOND);
    const resolution = latest % (SECOND / 100n) === 0n ? SECOND : SECOND / 1000n;
    const patience = { ms: this.dut.deadlines.records, signal: this.dut.signal, longestPauseMs: 200 };
    this.lastReading = await poll(
      () => this.dut.clock.now(),
      (now) => now > latest + resolution,
      patience,
    );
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
    return collector.until(
      () => this.trailsIn(collector).every((trail) => isComplete(trail, this.dut.config, this.awaitsRefusals)),
      withinMs,
    );
  }
}
