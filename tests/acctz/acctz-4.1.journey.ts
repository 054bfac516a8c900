import { DAY, SECOND } from '../../harness/kit/basics.js';
import { BOOT_TIME_LEAF } from '../../harness/kit/device.js';
import { orRefusal, RpcError } from '../../harness/kit/grpc.js';
import { NotTried, orSkip } from '../../harness/kit/journey.js';
import { acctz } from './requirements.js';
import { Activity } from './tools/activity.js';
import { subscribeRpcs } from './tools/collector.js';
import { holdsRecord, judgeGapFlag } from './tools/delivery.js';
import { ordinaryUse } from './tools/ordinary-use.js';
import { accountingJourney } from './tools/service.js';

const { truncatedBeforeBoot } = acctz.history;

/** For a device that does not tell its boot time. */
const LONGEST_UPTIME = 20n * 365n * DAY;
/** The leaf may tell when the software came up, some minutes after the boot. */
const NEAR = 600n * SECOND;

export default accountingJourney(
  'ACCTZ-4.1',
  { title: 'Record History Truncation', needs: ['acctz'], requirements: [truncatedBeforeBoot] },
  async (context) => {
    const { dut, check } = context;

    // 1. Read the boot time, and choose times before it.
    const reading = await orRefusal(orSkip(dut.gnmi.leaf(BOOT_TIME_LEAF)));
    const bootTime = reading instanceof Error || !/^\d+$/.test(reading.value ?? '') ? undefined : reading.value;
    const activity = await Activity.begin(dut);
    const dayBefore = bootTime === undefined ? activity.start - LONGEST_UPTIME : BigInt(bootTime) - DAY;
    if (dayBefore <= 0n)
      throw new NotTried("the device's clock is so near 1970 that no time is surely before its boot");
    const rpcs = subscribeRpcs(dut);
    const cases = [
      { name: bootTime === undefined ? '20 years ago' : '24 h before the boot', since: dayBefore, rpcs },
      { name: 'one nanosecond after the epoch', since: 1n, rpcs: rpcs.toReversed() },
      ...(bootTime === undefined ? [] : [{ name: '10 minutes before the boot', since: BigInt(bootTime) - NEAR, rpcs }]),
    ];

    // 2. Cause a record, unless the history holds one.
    const { history } = dut.profile.accounting;
    const use = history && (await holdsRecord(dut, activity)) ? undefined : await ordinaryUse(context);
    await use?.act(activity);

    // 3. Subscribe from each of those times: the first record says that the history is truncated.
    for (const [index, { name, since, rpcs }] of cases.entries()) {
      const collector = activity.subscribe(since, rpcs);
      // Without a history, the first record is that of a later action.
      if (!history) await use?.act(activity);
      await collector.until(() => collector.first !== undefined, dut.deadlines.records);
      const { first, ending } = collector;
      collector.close();
      if (index === 0 && !first && ending instanceof RpcError) throw ending;
      judgeGapFlag(check(truncatedBeforeBoot, `${name}, on ${collector.rpc}`), collector, true);
    }
  },
);
