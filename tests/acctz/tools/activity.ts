import { poll, SECOND, type Instant } from '../../../harness/kit/basics.js';
import type { Dut } from '../../../harness/kit/device.js';
import { claimRecord, isClaimed } from '../../../harness/kit/grpc.js';
import type { RecordResponse } from '../../../proto/gen/gnsi/acctz_pb.js';
import { mayBelong, type Setting } from '../tie/signs.js';
import { isProvablyOf } from '../tie/quotable.js';
import { tie } from '../tie/tie.js';
import { Collector, type Interest, type SubscribeRpc } from './collector.js';
import { timeOn } from './record-clock.js';
import { stampOf } from './records.js';
import { allRecords, isComplete, type Trail } from './trail.js';
import type { Connection, Visit } from './visit.js';

/** The visits of one journey, and the records that they left. */
export class Activity implements Interest {
  readonly visits: Visit[] = [];
  private isVisiting = false;
  private readonly setting: Setting;
  /** Tying is slow, and is asked for again and again. Records and visits are only ever added, so their numbers tell a change. */
  private readonly tied = new WeakMap<object, { numbers: string; trails: Trail[] }>();

  /** With `awaitsRefusals`, the records of refused logins are among those that are waited for. */
  static async begin(dut: Dut, awaitsRefusals = false): Promise<Activity> {
    const now = await timeOn(dut);
    // Before the whole second, or a device with coarse stamps would rightly withhold the first records.
    const start = now === undefined ? 0n : now - (now % SECOND) - SECOND;
    return new Activity(dut, start, now ?? (await dut.clock.estimate()), awaitsRefusals);
  }

  private constructor(
    readonly dut: Dut,
    /** T0. */
    readonly start: Instant,
    private lastReading: Instant,
    private readonly awaitsRefusals: boolean,
  ) {
    const horizon = (BigInt(Math.ceil(dut.deadlines.records)) * SECOND) / 1000n;
    this.setting = { addressTranslation: dut.config.addressTranslation ?? false, horizon };
  }

  async now(): Promise<Instant> {
    return (await timeOn(this.dut)) ?? this.dut.clock.estimate();
  }

  /** Puts what the journey has done since the last visit outside the next one. */
  async moveOn(): Promise<void> {
    this.lastReading = await this.now();
  }

  /** `act` resolves to nothing if it did not get as far as anything that a device has to record. */
  async visit(act: () => Promise<Connection | Connection[] | undefined>): Promise<void> {
    const from = this.lastReading;
    this.isVisiting = true;
    try {
      const connections = [(await act()) ?? []].flat();
      await this.moveOn();
      for (const connection of connections) this.visits.push({ ...connection, from, to: this.lastReading });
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
    const patience = {
      what: "the device's clock to move on",
      ms: this.dut.deadlines.records,
      signal: this.dut.signal,
      longestPauseMs: 200,
    };
    this.lastReading = await poll(
      () => this.now(),
      (now) => now > latest + resolution,
      patience,
    );
  }

  /** While a visit is under way its port is not known yet, so any record may be its own. */
  concerns(record: RecordResponse): boolean {
    return this.isVisiting || this.owns(record);
  }

  owns(record: RecordResponse): boolean {
    const mayBeOurs = mayBelong(record, this.visits, this.setting);
    if (mayBeOurs) this.claimIfProven(record);
    return mayBeOurs;
  }

  subscribe(since = this.start, rpcs?: readonly SubscribeRpc[]): Collector {
    return new Collector(this.dut, since, this, rpcs);
  }

  trailsIn({ records }: Pick<Collector, 'records'>): Trail[] {
    const [known, numbers] = [this.tied.get(records), `${records.length} ${this.visits.length}`];
    if (known?.numbers === numbers) return known.trails;
    for (const record of records) this.claimIfProven(record);
    const trails = tie(this.visits, records, this.setting);
    this.tied.set(records, { numbers, trails });
    return trails;
  }

  /** Reads until every expected record is in, or time is up. Resolves to whether they are. */
  awaitRecords(collector: Collector, withinMs = this.dut.deadlines.records): Promise<boolean> {
    return collector.until(
      () =>
        this.trailsIn(collector).every((trail) =>
          isComplete(trail, this.dut.profile.accounting.startStop, this.awaitsRefusals),
        ),
      withinMs,
    );
  }

  private claimIfProven(record: RecordResponse): void {
    if (!isClaimed(record) && this.visits.some((visit) => isProvablyOf(visit, record, this.setting)))
      claimRecord(record);
  }
}
