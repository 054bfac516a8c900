import { RpcError } from '../../harness/clients/grpc/errors.js';
import type { Dut } from '../../harness/dut/dut.js';
import { CALLS } from '../../harness/dut/harmless-calls.js';
import type { JourneyContext } from '../../harness/journey/journey.js';
import { NotTried } from '../../harness/support/errors.js';
import { Activity } from './activity.js';
import type { Collector } from './collector.js';
import { sshSession } from './command-sessions.js';
import { fullestCollection } from './delivery.js';
import { isAccounted, newRpcAdmin, rpcVisit } from './rpc-visits.js';
import { applyRules, type Rule } from './rules/rule.js';
import type { Trail } from './tie.js';

export interface Observation {
  activity: Activity;
  live: Collector;
  /** The subscription that has most of the journey's records. */
  collected: Collector;
  trails: Trail[];
}

/** Acts while a collector listens, so that a short history loses nothing, and waits for the records. */
export async function observe(
  dut: Dut,
  act: (activity: Activity) => Promise<unknown>,
  { awaitsRefusals = false } = {},
): Promise<Observation> {
  const activity = await Activity.begin(dut, awaitsRefusals);
  const live = activity.subscribe();
  await act(activity);
  const collected = await fullestCollection(activity, live);
  live.close();
  return { activity, live, collected, trails: activity.trailsIn(collected) };
}

/** For journeys that do not judge whether the service is there. */
export function requireService({ first, ending }: Collector): void {
  if (first) return;
  if (ending instanceof RpcError) throw ending;
  throw new NotTried('the device delivers no accounting records');
}

export async function judgeRecords(
  context: JourneyContext,
  rules: readonly Rule[],
  act: (activity: Activity) => Promise<unknown>,
  options?: { awaitsRefusals: boolean },
): Promise<Observation> {
  const observation = await observe(context.dut, act, options);
  requireService(observation.collected);
  applyRules(rules, observation.trails, context);
  return observation;
}

/** Resolves to a function that runs one command and one RPC, as far as the device accounts them. */
export async function ordinaryUse(context: JourneyContext): Promise<(activity: Activity) => Promise<void>> {
  const { dut, accounts } = context;
  const { lacks, cli } = dut.profile;
  const call = [CALLS.gnmiCapabilities, CALLS.gnoiTime, CALLS.authzGet].find((candidate) =>
    isAccounted(dut, candidate),
  );
  const account = lacks.includes('ssh') ? undefined : await accounts.obtain();
  const caller = call && (await newRpcAdmin(context));
  return async (activity) => {
    if (account)
      await activity.visit(() =>
        sshSession(dut, account, { label: 'SSH session', expect: 'permitted', cli: cli.permitted.slice(0, 1) }),
      );
    if (caller) await activity.visit(() => rpcVisit(dut, caller, call));
  };
}
