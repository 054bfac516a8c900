import { status } from '@grpc/grpc-js';
import { answerText, orRefusal, rejectionOf } from '../../harness/kit/grpc.js';
import {
  asSetUp,
  expectRejection,
  isAccepted,
  journey,
  Skip,
  skipping,
  Unmet,
  type Checker,
} from '../../harness/kit/journey.js';
import type { Labels } from '../common/labels.js';
import { certz } from './requirements.js';
import { serverEntity, type Entity } from './tools/entities.js';
import { judgeForcedEntities, judgeForcedFinalize } from './tools/forced-uploads.js';
import { Site, siteOrProfile } from './tools/site.js';
import { finalizeOrThrow, SslProfile } from './tools/ssl-profile.js';
import { judgeVersionsInUse } from './tools/version-table.js';

const { reuseRejected, forceOverwrite, forceOnFinalize, scope } = certz.version;

export default journey(
  'Certz-X8',
  { title: 'Version reuse', needs: ['certz'], requirements: [reuseRejected, forceOverwrite, forceOnFinalize, scope] },
  async (context) => {
    const { check } = context;
    const { site, profile, home } = await siteOrProfile(context);
    // Which version is in use is not known then.
    if (site instanceof Unmet && site.row === certz.rotate.clientKey) throw site;
    if (site instanceof Skip) check(forceOnFinalize).skip(site);
    else await judgeForcedFinalize(site);

    const [a, b] = home.servers;
    const under = ({ version }: Labels): Entity => ({ ...serverEntity(b), version });
    const { chain: superseded } = await profile.setUp(home);
    const { chain: current } = await profile.setUp(home);
    if (site instanceof Site) await site.requireServing(home);

    const isRejected = expectRejection(
      check(reuseRejected),
      await profile.offer(under(current)),
      status.ALREADY_EXISTS,
    );
    if (!isRejected) {
      // Whatever the device made of that upload, the next starts from certificate a under the same version.
      await orRefusal(profile.commit([{ ...serverEntity(a), version: current.version }], { force: true }));
    }
    const forced = profile.stageRoots([home.root.der], [under(current)], { force: true });
    const committed = forced.then(({ rotation }) => finalizeOrThrow(rotation));
    if (await isAccepted(check(forceOverwrite), committed)) {
      if (site instanceof Skip) check(forceOverwrite).skip(site);
      else if (await site.expectServed(check(forceOverwrite), b, home.clients[0])) {
        if (isRejected) await judgeAfterForce(check, profile, under(current));
        await skipping(check, [forceOverwrite], () => judgeForcedEntities(site));
      }
    }
    if (isRejected) await judgeVersionsInUse(context, profile, home);

    const report = async (subject: string, target: SslProfile, labels: Labels): Promise<void> =>
      check(scope, subject).observe(answerText(await target.offer(under(labels))));
    const rolledBack = serverEntity(b);
    await profile.offer(rolledBack);
    await report('a superseded version', profile, superseded);
    await report('a version that was rolled back', profile, rolledBack);
    await report("another entity's version", profile, (await profile.setUp(home)).bundle);
    await skipping(check, [scope], async () =>
      report("another profile's version", await SslProfile.add(context), (await profile.setUp(home)).chain),
    );
  },
);

/** The flag holds for its own request. A device may also refuse any second upload on a stream. */
async function judgeAfterForce(check: Checker, profile: SslProfile, reused: Entity): Promise<void> {
  const refusal = await profile.offer(reused);
  if (!expectRejection(check(reuseRejected, 'after a forced upload'), refusal, status.ALREADY_EXISTS)) return;
  const rotation = await asSetUp(forceOverwrite, 'a forced upload', profile.stage([reused], { force: true }));
  const unforced = rotation.send(await profile.uploadOf([reused])).then(() => rotation);
  expectRejection(check(reuseRejected, 'after a forced upload on the same stream'), await rejectionOf(unforced));
}
