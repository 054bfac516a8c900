import { status } from '@grpc/grpc-js';
import { SECOND } from '../../harness/kit/basics.js';
import { RpcError } from '../../harness/kit/grpc.js';
import type { Check } from '../../harness/kit/journey.js';
import { acctz } from './requirements.js';
import { Activity } from './tools/activity.js';
import { Collector, LEGACY_RPC, STREAM_RPC } from './tools/collector.js';
import { ownRecords } from './tools/delivery.js';
import { ordinaryUse } from './tools/ordinary-use.js';
import { contentOf } from './tools/records.js';
import { accountingJourney, SERVICE_ROWS } from './tools/service.js';

const { stream, legacy } = acctz.service;
const { halfClose } = acctz.subscribe;

export default accountingJourney(
  'ACCTZ-X3',
  { title: 'Both service names', needs: ['acctz'], requirements: [...SERVICE_ROWS, stream, legacy, halfClose] },
  async (context) => {
    const { dut, check } = context;
    const use = await ordinaryUse(context);
    const activity = await Activity.begin(dut);
    const [current, old] = [STREAM_RPC, LEGACY_RPC].map(
      (rpc) => new Collector(dut, activity.start, activity, [rpc]),
    ) as [Collector, Collector];
    const closed = new Collector(dut, activity.start, activity, [LEGACY_RPC], true);
    await use.act(activity);
    await Promise.all([current, old, closed].map((collector) => activity.awaitRecords(collector)));

    const isMissing = current.isUnimplemented;
    check(stream)
      .on(current)
      .holds(!isMissing, 'served', isMissing ? 'UNIMPLEMENTED' : 'served');

    if (old.first) check(acctz.subscribe.delivers).on(old).holds(true, 'records', `${old.rpc} delivers records`);
    judgeHalfClose(check(halfClose), activity, closed, old);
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

/** `control` is on the same RPC, and has kept its side open. */
function judgeHalfClose(check: Check, activity: Activity, closed: Collector, control: Collector): void {
  if (control.isUnimplemented) return check.doesNotApply('the two-way service is not served');
  if (control.fate || ownRecords(activity, control).length === 0)
    return check.skip('the two-way service delivers no live records without a half-close either');
  if (closed.ending instanceof RpcError && closed.ending.code === status.RESOURCE_EXHAUSTED)
    return check.skip('the device takes no third collector');
  const expected = 'open, with the records';
  const actual = closed.fate ?? (ownRecords(activity, closed).length > 0 ? expected : 'open, without the records');
  check.on(closed).holds(actual === expected, expected, actual);
}
