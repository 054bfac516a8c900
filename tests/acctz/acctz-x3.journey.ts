import { status } from '@grpc/grpc-js';
import { RpcError } from '../../harness/clients/grpc/errors.js';
import { journey } from '../../harness/journey/journey.js';
import { SECOND } from '../../harness/support/time.js';
import { Activity } from './activity.js';
import { Collector, LEGACY_RPC, STREAM_RPC } from './collector.js';
import { judgeAvailability, ownRecords } from './delivery.js';
import { ordinaryUse } from './observe.js';
import { contentOf } from './records.js';
import { acctz } from './requirements.js';

const { available, stream, legacy } = acctz.service;

export default journey(
  'ACCTZ-X3',
  { title: 'Both service names', needs: ['acctz'], requirements: [available, stream, legacy] },
  async (context) => {
    const { dut, check } = context;
    const use = await ordinaryUse(context);
    const activity = await Activity.begin(dut);
    const [current, old] = [STREAM_RPC, LEGACY_RPC].map(
      (rpc) => new Collector(dut, activity.start, activity, [rpc]),
    ) as [Collector, Collector];
    await use(activity);
    await Promise.all([current, old].map((collector) => activity.awaitRecords(collector)));

    judgeAvailability(activity, current.first || !old.first ? current : old, check);
    if (old.first) judgeAvailability(activity, old, check);
    const isMissing = current.ending instanceof RpcError && current.ending.code === status.UNIMPLEMENTED;
    check(stream)
      .on(current)
      .holds(!isMissing, 'served', isMissing ? 'UNIMPLEMENTED' : 'served');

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
