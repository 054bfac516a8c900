// Whether the device has acctz, and whether it delivers anything. That is found out once a run.
import { inSeconds, SECOND } from '../../../harness/kit/basics.js';
import {
  absenceOf,
  journey,
  Unmet,
  type Journey,
  type JourneyContext,
  type JourneyInfo,
} from '../../../harness/kit/journey.js';
import { acctz } from '../requirements.js';
import { Collector, LEGACY_RPC, STREAM_RPC, subscribeRpcs, type SubscribeRpc } from './collector.js';
import { ordinaryUse } from './ordinary-use.js';

export const SERVICE_ROWS = [acctz.service.available, acctz.subscribe.delivers];

const NO_INTEREST = { start: 0n, concerns: () => false };

/** A journey that is skipped on a device which delivers no records. If it lists `SERVICE_ROWS`, they are judged for it. */
export function accountingJourney(id: string, info: JourneyInfo, steps: Journey['steps']): Journey {
  return journey(id, info, async (context) => {
    const rpc = await context.dut.memory.once(survey, () => survey(context));
    if (rpc instanceof Unmet) throw rpc;
    for (const row of SERVICE_ROWS.filter((candidate) => info.requirements.includes(candidate)))
      context.check(row).on({ rpc }).holds(true, 'records', `${rpc} delivers records`);
    await steps(context);
  });
}

/** Resolves to the RPC that delivers. */
async function survey(context: JourneyContext): Promise<string | Unmet> {
  const { dut } = context;
  const opened: Collector[] = [];
  function subscribe(since: bigint, rpcs?: SubscribeRpc[]): Collector {
    const collector = new Collector(dut, since, NO_INTEREST, rpcs);
    opened.push(collector);
    return collector;
  }
  const delivers = (collector: Collector, withinMs: number): Promise<boolean> =>
    collector.until(() => collector.first !== undefined, withinMs);

  try {
    const fromZero = subscribe(0n);
    if (await delivers(fromZero, dut.deadlines.quiet * 10)) return fromZero.rpc;
    if (fromZero.isUnimplemented) return absence();

    // The history may be empty, and a fault of one RPC, of time zero or of live delivery has a row of its own.
    const use = await ordinaryUse(context);
    const since = ((await dut.clock.tryNow()) ?? 3n * SECOND) - 2n * SECOND;
    const [fromNow, legacy] = [subscribe(since), subscribe(since, [LEGACY_RPC])];
    for (const visit of use.visits) await visit();
    if (await delivers(fromNow, dut.deadlines.records)) return fromNow.rpc;
    for (const collector of [fromZero, subscribe(0n)])
      if (await delivers(collector, dut.deadlines.replay / 2)) return collector.rpc;
    if (legacy.first) {
      subscribeRpcs(dut).splice(subscribeRpcs(dut).indexOf(STREAM_RPC), 1);
      return legacy.rpc;
    }
    if (fromNow.isUnimplemented) return absence();
    const actual = fromNow.fate
      ? `no record, and the stream ${fromNow.fate}`
      : `no record within ${inSeconds(dut.deadlines.records)}`;
    return new Unmet(acctz.subscribe.delivers, { subject: fromNow.rpc, expected: 'records', actual });
  } finally {
    for (const collector of opened) collector.close();
  }
}

/** With the text that the absence of any service has. */
function absence(): Unmet {
  const mismatch = { subject: 'both RecordSubscribe RPCs', expected: 'served', actual: 'UNIMPLEMENTED' };
  return Object.assign(new Unmet(acctz.service.available, mismatch), { message: absenceOf('acctz').message });
}
