// A collector that stops reading, so that the device has to skip records in an open subscription.
import type { Instant } from '../../../harness/kit/basics.js';
import type { Dut } from '../../../harness/kit/device.js';
import { statusOfCall } from '../../../harness/kit/grpc.js';
import { ConnectionError, restingOn, type Checker } from '../../../harness/kit/journey.js';
import type { RecordResponse } from '../../../proto/gen/gnsi/acctz_pb.js';
import { acctz } from '../requirements.js';
import { Activity } from './activity.js';
import { Collector } from './collector.js';
import { missingFrom } from './delivery.js';
import { stampOf } from './records.js';
import { getNaming, isAccounted } from './sample-calls.js';

/** Their records fill the flow-control window, and the queues at both ends of it. */
const FILLER = { calls: 48, call: getNaming(['x'.repeat(8000)]) };

export class StuckCollector {
  private readonly collector: Collector;
  private readonly resume: () => void;
  private keepsFrom: Instant | undefined;

  static async open(dut: Dut): Promise<StuckCollector> {
    const stuck = new StuckCollector(dut, (await Activity.begin(dut)).start);
    for (let made = 0; made < FILLER.calls && isAccounted(dut, FILLER.call); made += 1)
      await statusOfCall(dut, dut.connection('gnmi'), FILLER.call);
    return stuck;
  }

  private constructor(
    private readonly dut: Dut,
    start: Instant,
  ) {
    const concerns = (record: RecordResponse): boolean =>
      this.keepsFrom !== undefined && stampOf(record) >= this.keepsFrom;
    this.collector = new Collector(dut, start, { start, concerns });
    this.resume = this.collector.pause();
  }

  /** Reads on. `discarded` was written while it did not read, and has left the history since. */
  async judgeLossOf(discarded: RecordResponse, check: Checker): Promise<void> {
    const { collector, dut } = this;
    const loss = check(acctz.history.truncatedAfterLoss);
    this.keepsFrom = stampOf(discarded);
    this.resume();
    const firstPast = (): number => collector.records.findIndex((record) => stampOf(record) > stampOf(discarded));
    const isFlagged = (): boolean =>
      collector.records.slice(0, firstPast() + 1).some(({ historyIstruncated }) => historyIstruncated);
    const wasDelivered = (): boolean => missingFrom(collector, [discarded]).length === 0;
    const hasGoneOn = await collector
      .until(() => firstPast() >= 0, dut.deadlines.records)
      .catch((error: unknown) => {
        // A device may cut the connection of such a collector.
        if (error instanceof ConnectionError && collector.wasCutOff) return false;
        throw error;
      });
    // It may only have been overtaken by a later one.
    if (hasGoneOn) await collector.until(() => isFlagged() || wasDelivered(), dut.deadlines.replay);
    const { fate } = collector;
    collector.close();

    check(acctz.subscribe.stuck).observe(fate ? `the stream ${fate}` : 'the stream stays open');
    if (!hasGoneOn && fate) loss.doesNotApply('the device drops a collector that does not read');
    else if (!hasGoneOn) loss.skip(restingOn(acctz.subscribe.live, 'the subscription delivered no later record'));
    else if (wasDelivered()) loss.doesNotApply('the subscription lost no record while its collector did not read');
    else loss.holds(isFlagged(), 'history_istruncated true on the record after the gap', `${isFlagged()}`);
  }
}
