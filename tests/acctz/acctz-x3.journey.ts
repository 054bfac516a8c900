import { SECOND } from '../../harness/support/time.js';
import { Activity } from './activity.js';
import { Collector, LEGACY_RPC, STREAM_RPC } from './collector.js';
import { ownRecords } from './delivery.js';
import { ordinaryUse } from './ordinary-use.js';
import { contentOf } from './records.js';
import { acctz } from './requirements.js';
import { accountingJourney, SERVICE_ROWS } from './service.js';

const { stream, legacy } = acctz.service;

export default accountingJourney(
  'ACCTZ-X3',
  { title: 'Both service names', needs: ['acctz'], requirements: [...SERVICE_ROWS, stream, legacy] },
  async (context) => {
    const { dut, check } = context;
    const use = await ordinaryUse(context);
    const activity = await Activity.begin(dut);
    const [current, old] = [STREAM_RPC, LEGACY_RPC].map(
      (rpc) => new Collector(dut, activity.start, activity, [rpc]),
    ) as [Collector, Collector];
    await use.act(activity);
    await Promise.all([current, old].map((collector) => activity.awaitRecords(collector)));

    const isMissing = current.isUnimplemented;
    check(stream)
      .on(current)
      .holds(!isMissing, 'served', isMissing ? 'UNIMPLEMENTED' : 'served');

    if (old.first) check(acctz.subscribe.delivers).on(old).holds(true, 'records', `${old.rpc} delivers records`);
    if (!old.first || old.fate) return check(legacy).observe(old.fate ?? 'open, but it delivers nothing');
    const known = ownRecords(activity, old);
    const copiesOfFirst = (): number =>
      old.records.filter((record) => known[0] && contentOf(record) === contentOf(known[0])).length;
    const before = copiesOfFirst();
    old.requestAgain(activity.start - SECOND);
    const restarts = await old.until(() => copiesOfFirst() > before, dut.deadlines.replay);
    check(legacy).observe(
      `served; a second request ${restarts ? 'restarts the replay' : old.ending ? 'ends the stream' : 'is ignored'}`,
    );
  },
);
