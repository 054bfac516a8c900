import { counted } from '../../harness/kit/basics.js';
import { NotTried, restingOn } from '../../harness/kit/journey.js';
import { acctz } from './requirements.js';
import { Activity } from './tools/activity.js';
import { missingFrom, ownRecords, replay, skipReplays } from './tools/delivery.js';
import { observe } from './tools/observe.js';
import { ordinaryUse } from './tools/ordinary-use.js';
import { accountingJourney } from './tools/service.js';
import { allRecords } from './tools/trail.js';

const { kept, shared } = acctz.history;

export default accountingJourney(
  'ACCTZ-X2',
  { title: 'Shared history', needs: ['acctz'], requirements: [kept, shared] },
  async (context) => {
    const { dut, check } = context;
    const use = await ordinaryUse(context);
    const activity = await Activity.begin(dut);
    await use.act(activity);

    const first = activity.subscribe();
    await activity.awaitRecords(first);
    first.close();
    const known = ownRecords(activity, first);
    if (known.length === 0) {
      // The control: with a collector connected, the same actions are recorded.
      const control = await observe(dut, use.act);
      if (control.trails.flatMap(allRecords).length === 0) throw new NotTried('the actions leave no record at all');
    }
    if (!check(kept).holds(known.length > 0, 'records of the actions', counted(known.length, 'record')))
      return dut.profile.accounting.history
        ? check(shared).skip(restingOn(kept, 'nothing was kept'))
        : skipReplays(check, shared);

    const both = await Promise.all([replay(activity, activity.start, known), replay(activity, activity.start, known)]);
    for (const [index, collector] of both.entries()) {
      // A gap flag means that the oldest have been discarded since, not consumed.
      const due =
        collector.first?.historyIstruncated && ownRecords(activity, collector).length > 0 ? known.slice(-1) : known;
      check(shared, `simultaneous collector ${index + 1}`).equal(
        due.length - missingFrom(collector, due).length,
        due.length,
      );
    }
  },
);
