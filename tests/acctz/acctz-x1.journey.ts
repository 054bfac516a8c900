import { acctz } from './requirements.js';
import { Activity } from './tools/activity.js';
import { Collector } from './tools/collector.js';
import { missingFrom, ownRecords } from './tools/delivery.js';
import { ordinaryUse } from './tools/ordinary-use.js';
import { accountingJourney } from './tools/service.js';

const { live: row } = acctz.subscribe;

export default accountingJourney(
  'ACCTZ-X1',
  { title: 'Live delivery', needs: ['acctz'], requirements: [row] },
  async (context) => {
    const { dut, check } = context;
    const use = await ordinaryUse(context);
    const activity = await Activity.begin(dut);
    const live = new Collector(dut, activity.start, { start: activity.start, concerns: () => true });

    await live.until(() => false, dut.deadlines.quiet * 10);

    if (!check(row, 'a quiet subscription').equal(live.fate ?? 'open', 'open')) return;

    await use.act(activity);
    await activity.awaitRecords(live);
    check(row, 'placeholders').holds(
      !live.hasPlaceholder,
      'none',
      live.hasPlaceholder ? 'a message with neither session_info nor service_request' : 'none',
    );

    // What no replay has either was never recorded, which other rows judge.
    const delivered = ownRecords(activity, live);
    const replayed = activity.subscribe();
    await activity.awaitRecords(replayed, dut.deadlines.replay);
    const recorded = [...delivered, ...missingFrom(live, ownRecords(activity, replayed))];
    if (recorded.length === 0) return check(row, 'later actions').skip('they left no record');
    await live.until(() => missingFrom(live, recorded).length === 0, dut.deadlines.replay);
    check(row, 'the records of later actions')
      .on(live)
      .equal(recorded.length - missingFrom(live, recorded).length, recorded.length);
  },
);
