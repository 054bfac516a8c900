import { asSetUp, Unmet } from '../../../harness/kit/journey.js';
import { certz } from '../requirements.js';
import { serverEntity } from './entities.js';
import type { Site } from './site.js';
import { finalizeOrThrow } from './ssl-profile.js';

/**
 * Why an upload cannot be seen before Finalize, if it cannot. For a site that serves the home family, as it does afterwards.
 * The trial is finalized, so that it does not depend on a rollback.
 */
export function lackOfLiveness(site: Site): Promise<Unmet | undefined> {
  return site.dut.memory.once(lackOfLiveness, async () => {
    const { root, servers, clients } = site.home;
    const upload = site.profile.stageRoots([root.der], [serverEntity(servers[1])]);
    const { rotation } = await asSetUp(certz.rotate.clientKey, 'a second upload', upload);
    const isLive = (await site.awaitServed(servers[1], clients[0])).served?.equals(servers[1].der) === true;
    await asSetUp(certz.rotate.clientKey, 'Finalize', finalizeOrThrow(rotation));
    await site.moveTo(site.home);
    const mismatch = { subject: 'an upload before Finalize', expected: 'it is served', actual: 'it is not served' };
    return isLive ? undefined : new Unmet(certz.rotate.liveBeforeFinalize, mismatch);
  });
}
