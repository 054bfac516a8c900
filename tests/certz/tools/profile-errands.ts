import { orSkip, Skip, type JourneyContext } from '../../../harness/kit/journey.js';
import { Certz } from '../../../proto/gen/gnsi/certz_pb.js';
import { isTaken, type Errands } from '../../common/meanwhile.js';
import { listProfiles, SslProfile } from './ssl-profile.js';

/** Call it before the rotation is opened, since it adds the profile that is to be deleted. */
export async function profileErrands(context: JourneyContext): Promise<Errands> {
  const { dut } = context;
  const doomed = await orSkip(SslProfile.add(context));
  const reads = { GetProfileList: () => isTaken(listProfiles(dut)) };
  if (doomed instanceof Skip) return reads;
  return {
    ...reads,
    AddProfile: () => isTaken(SslProfile.add(context)),
    DeleteProfile: () => isTaken(dut.call(Certz.method.deleteProfile, { sslProfileId: doomed.id })),
  };
}
