import { journey, skipping } from '../../harness/kit/journey.js';
import { certz } from './requirements.js';
import { judgeDoors, judgeWithoutPassword } from './tools/doors.js';
import { caSetOf, prepareSets } from './tools/fixtures.js';
import { Site } from './tools/site.js';
import { judgeKeyType, judgeSet, largeSizes, loadSet, SMALL_SIZES, withEachKeyType } from './tools/steps.js';

const { tls, trust } = certz;

export default journey(
  'Certz-1.1',
  {
    title: 'Client certificates accepted',
    needs: ['certz'],
    requirements: [tls.keyTypes, trust.clientAdmitted, trust.authenticates, trust.scale],
  },
  async (context) => {
    const site = await Site.open(context, 'all');
    await site.requireMutualTls();
    const large = largeSizes(context);
    prepareSets([...SMALL_SIZES, 1000]);
    await withEachKeyType(site, [trust.clientAdmitted, trust.authenticates, trust.scale], async (kind) => {
      // 1. Mutual TLS works with this key type, and a client certificate needs no password.
      const { clients } = await judgeKeyType(site, kind, 1);
      await judgeWithoutPassword(site.on([site.server]), kind, clients[0]);

      // 2. Load bundles of 1, 2 and 10 CAs: each service admits a client of theirs.
      for (const size of SMALL_SIZES) {
        const set = await caSetOf(kind, size);
        await skipping(context.check, [trust.clientAdmitted], async () => {
          await loadSet(site, set);
          await judgeDoors(site, set, 'admitted');
        });
      }

      // 3. The same with 1,000 and 20,000 CAs.
      for (const size of large) {
        const set = await caSetOf(kind, size);
        if (await judgeSet(site, set, trust.scale)) await judgeDoors(site, set, 'admitted');
      }
    });
  },
);
