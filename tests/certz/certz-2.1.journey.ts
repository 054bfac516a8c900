import {
  journey,
  NotTried,
  orSkip,
  restingOn,
  Skip,
  skipping,
  type JourneyContext,
} from '../../harness/kit/journey.js';
import { Certz } from '../../proto/gen/gnsi/certz_pb.js';
import { certz } from './requirements.js';
import { judgeForms } from './tools/dialect.js';
import { judgeDoors } from './tools/doors.js';
import { caSetOf, describeSet } from './tools/fixtures.js';
import { dialectOf, NO_BINDING } from './tools/hosting.js';
import { Site } from './tools/site.js';
import { listProfiles, SslProfile } from './tools/ssl-profile.js';
import { judgeKeyType, judgeSet, SMALL_SIZES, withEachKeyType } from './tools/steps.js';

const { profile, rotate, tls, trust } = certz;
const PER_KEY_TYPE = [rotate.clientKey, rotate.allServices, trust.clientAdmitted, trust.pkcs7, trust.scale];

export default journey(
  'Certz-2.1',
  {
    title: 'Server certificate',
    needs: ['certz'],
    requirements: [profile.add, profile.bind, tls.keyTypes, ...PER_KEY_TYPE],
  },
  async (context) => {
    const { dut, check } = context;

    // 1. Add an SSL profile, and see it listed.
    await skipping(check, [profile.add], async () => {
      await dut.services.require(Certz.method.getProfileList);
      const { id } = await SslProfile.add(context);
      const isListed = (
        await dut.eventually(
          () => listProfiles(dut),
          (ids) => ids.includes(id),
        )
      ).includes(id);
      check(profile.add).holds(isListed, 'listed', isListed ? 'listed' : 'not listed');
    });

    // 2. Fill a profile and bind the gRPC servers to it: each serves its certificate.
    const site = await orSkip(Site.open(context, 'all'));
    // Which forms the device refuses shows without any handshake.
    const dialect = await orSkip(dialectOf(context));
    if (!(dialect instanceof Skip)) judgeForms(check, dialect);
    if (site instanceof Skip) {
      for (const row of [profile.bind, tls.keyTypes, ...PER_KEY_TYPE]) check(row).skip(site);
      return;
    }
    const { home } = site;
    if (site.profile.standing === 'in use') check(profile.bind).skip(await whyNotBound(context));
    else
      for (const server of site.servers)
        await site.expectServed(check(profile.bind, server.label), home.servers[0], home.clients[0], server);

    // 3. For each key type and size of bundle, upload a certificate with its key and the bundle, and finalize.
    await withEachKeyType(site, PER_KEY_TYPE, async (kind) => {
      await judgeKeyType(site, kind, 1);
      for (const size of [...SMALL_SIZES, 1000]) {
        const set = await caSetOf(kind, size);
        const isLoaded = await judgeSet(site, set, SMALL_SIZES.includes(size) ? trust.pkcs7 : trust.scale);
        if (!isLoaded && size > 1) continue;
        if (!isLoaded) await site.profile.setUp(set.last);

        // 4. Each service serves that certificate, and admits a client of the bundle.
        const { servers, clients } = set.last;
        if (!(await site.expectServed(check(rotate.clientKey, describeSet(set)), servers[0], clients[0])))
          throw restingOn(rotate.clientKey, 'a finalized certificate is not served');
        await judgeDoors(site, set, 'served', 'admitted');
      }
    });
  },
);

async function whyNotBound(context: JourneyContext): Promise<Skip> {
  const scratch = await orSkip(SslProfile.add(context));
  return scratch instanceof Skip ? scratch : new NotTried(NO_BINDING);
}
