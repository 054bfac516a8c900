import { BOOT_TIME_LEAF } from '../../harness/dut/reboot.js';
import { journey } from '../../harness/journey/journey.js';
import { NotTried } from '../../harness/support/errors.js';
import { DAY } from '../../harness/support/time.js';
import { Activity } from './activity.js';
import { judgeGapFlag } from './delivery.js';
import { ordinaryUse, requireService } from './observe.js';
import { acctz } from './requirements.js';

const { truncatedBeforeBoot } = acctz.history;

export default journey(
  'ACCTZ-4.1',
  { title: 'Record History Truncation', needs: ['acctz'], requirements: [truncatedBeforeBoot] },
  async (context) => {
    const { dut, check } = context;
    const { value = '' } = await dut.gnmi.leaf(BOOT_TIME_LEAF);
    if (!/^\d+$/.test(value) || BigInt(value) <= DAY)
      throw new NotTried(`${BOOT_TIME_LEAF} gives no time that is more than a day above zero`);
    const use = await ordinaryUse(context);
    const activity = await Activity.begin(dut);
    await use(activity);

    const collector = activity.subscribe(BigInt(value) - DAY);
    // Without a history, the first record is that of a later action.
    if (!dut.profile.accounting.history) await use(activity);
    await collector.until(() => collector.first !== undefined, dut.deadlines.records);
    requireService(collector);
    judgeGapFlag(check(truncatedBeforeBoot), collector, true);
  },
);
