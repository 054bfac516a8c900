import { requireAccepted } from '../../harness/journey/acceptance.js';
import { journey } from '../../harness/journey/journey.js';
import { NotTried } from '../../harness/support/errors.js';
import { caSetOf, describeSet, KEY_TYPES } from './fixtures.js';
import { certz } from './requirements.js';
import { Site } from './site.js';
import { listProfiles, SslProfile } from './ssl-profile.js';
import { judgeAdmittedEverywhere, judgeKeyType, judgeServedEverywhere, judgeSet, SMALL_SIZES } from './steps.js';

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
    const scratch = await requireAccepted(check(profile.add), SslProfile.add(context));
    const isListed = (await listProfiles(dut)).includes(scratch.id);
    check(profile.add).holds(isListed, 'listed', isListed ? 'listed' : 'not listed');

    const home = await Site.homeFamily(context);
    await requireAccepted(check(rotate.clientKey), scratch.fill(home.servers[0], [home.root.der]));
    const site = await Site.bind(context, scratch, 'all');
    for (const server of site.servers) {
      const isBound = await site.expectServed(
        check(profile.bind, server.name),
        home.servers[0],
        home.clients[0],
        server,
      );
      if (!isBound) throw new NotTried('the server does not use the profile');
    }

    for (const kind of KEY_TYPES) {
      if (!(await judgeKeyType(site, kind, 1))) {
        for (const row of PER_KEY_TYPE) check(row, kind).skip('mutual TLS does not work with this key type');
        continue;
      }
      for (const size of [...SMALL_SIZES, 1000]) {
        const set = await caSetOf(kind, size);
        if (!(await judgeSet(site, set, SMALL_SIZES.includes(size) ? trust.pkcs7 : trust.scale))) continue;
        const { servers, clients } = set.last;
        if (!(await site.expectServed(check(rotate.clientKey, describeSet(set)), servers[0], clients[0]))) {
          throw new NotTried('a finalized certificate is not served');
        }
        await judgeServedEverywhere(site, set);
        await judgeAdmittedEverywhere(site, set);
      }
    }
    for (const row of [rotate.clientKey, rotate.allServices, trust.clientAdmitted])
      check(row).otherwiseSkip('no set of roots was loaded');
  },
);
