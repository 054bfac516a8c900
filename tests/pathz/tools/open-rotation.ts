import { restingOn, type Check, type Requirement } from '../../../harness/kit/journey.js';
import { PolicyInstance } from '../../../proto/gen/gnsi/pathz_pb.js';
import { pathz } from '../requirements.js';
import { PATHZ_PROBE, type MarkedRules, type PathzFrame } from './frame.js';
import { probedVersion } from './instances.js';

/** Probe and Get on this instance have to answer from the policy. `shows` is what they gave outside a rotation. */
export async function judgeInstance(
  frame: PathzFrame,
  requirement: Requirement,
  instance: PolicyInstance,
  policy: MarkedRules,
  name: string,
  shows: { version: boolean; policy: boolean },
): Promise<void> {
  const row = (rpc: string): Check => frame.context.check(requirement, `${rpc} on ${PolicyInstance[instance]}`);
  if (frame.lacks.probe) row('Probe').skip(frame.lacks.probe);
  else {
    const decides = await frame.probesAs(policy, instance);
    row('Probe')
      .on(PATHZ_PROBE)
      .holds(decides, `answers from ${name}`, decides ? 'it does' : 'it does not');
    if (decides && shows.version)
      row('the version from Probe').equal(await probedVersion(frame, policy, instance), policy.version);
  }
  if (shows.policy) await frame.expectReturned(row('Get'), policy, instance);
  else row('Get').skip(frame.lacks.get ?? restingOn(pathz.get.roundTrip, 'Get does not give the policy'));
}
