import { orRefusal, RpcError } from '../../harness/clients/grpc/errors.js';
import { BOOT_TIME_LEAF } from '../../harness/dut/reboot.js';
import { orSkip } from '../../harness/journey/acceptance.js';
import { NotTried } from '../../harness/support/errors.js';
import { DAY } from '../../harness/support/time.js';
import { Activity } from './activity.js';
import { judgeGapFlag } from './delivery.js';
import { ordinaryUse } from './ordinary-use.js';
import { acctz } from './requirements.js';
import { accountingJourney } from './service.js';

const { truncatedBeforeBoot } = acctz.history;

/** For a device that does not tell its boot time. */
const LONGEST_UPTIME = 20n * 365n * DAY;

export default accountingJourney(
  'ACCTZ-4.1',
  { title: 'Record History Truncation', needs: ['acctz'], requirements: [truncatedBeforeBoot] },
  async (context) => {
    const { dut, check } = context;
    const reading = await orRefusal(orSkip(dut.gnmi.leaf(BOOT_TIME_LEAF)));
    const bootTime = reading instanceof Error || !/^\d+$/.test(reading.value ?? '') ? undefined : reading.value;
    const use = await ordinaryUse(context);
    const activity = await Activity.begin(dut);
    const since = bootTime === undefined ? activity.start - LONGEST_UPTIME : BigInt(bootTime) - DAY;
    if (since <= 0n) throw new NotTried("the device's clock is so near 1970 that no time is surely before its boot");
    await use.act(activity);

    const collector = activity.subscribe(since);
    // Without a history, the first record is that of a later action.
    if (!dut.profile.accounting.history) await use.act(activity);
    await collector.until(() => collector.first !== undefined, dut.deadlines.records);
    if (!collector.first && collector.ending instanceof RpcError) throw collector.ending;
    judgeGapFlag(check(truncatedBeforeBoot), collector, true);
  },
);
