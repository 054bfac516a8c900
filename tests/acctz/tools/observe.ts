import type { Dut } from '../../../harness/kit/device.js';
import type { JourneyContext } from '../../../harness/kit/journey.js';
import { applyRules, type Rule } from '../rules/rule.js';
import { Activity } from './activity.js';
import type { Collector } from './collector.js';
import { fullestCollection } from './delivery.js';
import type { Trail } from './trail.js';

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

export async function judgeRecords(
  context: JourneyContext,
  rules: readonly Rule[],
  act: (activity: Activity) => Promise<unknown>,
  options?: { awaitsRefusals: boolean },
): Promise<Observation> {
  const observation = await observe(context.dut, act, options);

  applyRules(rules, observation.trails, context);
  return observation;
}
