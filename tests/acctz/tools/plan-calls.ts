// The calls of ACCTZ-1.1, which ACCTZ-2.1 repeats.
import { withoutFeature, type JourneyContext } from '../../../harness/kit/journey.js';
import { acctz } from '../requirements.js';
import type { Activity } from './activity.js';
import { oneByOne, rpcAccount, rpcUser, rpcVisit, rpcVisits } from './rpc-visits.js';
import { accountedCalls } from './sample-calls.js';

/** Undefined stands for the usual address. */
export function addressesOf({ dut, check }: JourneyContext): (string | undefined)[] {
  const { secondHost } = dut.config;
  if (secondHost) return [undefined, secondHost];
  check(acctz.session.localAddress, 'the other address family').skip(withoutFeature(dut, 'dual-stack'));
  return [undefined];
}

/** Each service, permitted and denied, in both address families. With `leadsAlone`, one call has an earlier stamp than all those. */
export async function planCalls(
  context: JourneyContext,
  { leadsAlone = false } = {},
): Promise<(activity: Activity) => Promise<void>> {
  const { dut } = context;
  const calls = await accountedCalls(context);
  const admin = await rpcUser(context);
  const restricted = await rpcAccount(context, 'restricted');
  const hosts = addressesOf(context);
  return async (activity) => {
    if (leadsAlone) {
      await activity.visit(() => rpcVisit(dut, admin, calls[0]));
      await activity.awaitNextStamp();
    }
    for (const host of hosts) {
      await activity.visit(() => rpcVisits(dut, admin, oneByOne(calls), { host }));
      if (restricted)
        await activity.visit(() => rpcVisits(dut, restricted, oneByOne(calls), { host, expected: 'denied' }));
    }
  };
}
