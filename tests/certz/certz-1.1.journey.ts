import { journey } from '../../harness/journey/journey.js';
import { caSetOf, KEY_TYPES, prepareSets } from './fixtures.js';
import { certz } from './requirements.js';
import { Site } from './site.js';
import { judgeAdmittedEverywhere, judgeKeyType, judgeSet, largeSizes, SMALL_SIZES } from './steps.js';

const { tls, trust } = certz;

export default journey(
  'Certz-1.1',
  {
    title: 'Client certificates accepted',
    needs: ['certz'],
    requirements: [tls.keyTypes, trust.clientAdmitted, trust.scale],
  },
  async (context) => {
    const site = await Site.open(context, 'all');
    await site.requireMutualTls();
    const large = largeSizes(context);
    prepareSets([...SMALL_SIZES, 1000]);
    for (const kind of KEY_TYPES) {
      if (!(await judgeKeyType(site, kind, 1))) {
        for (const row of [trust.clientAdmitted, trust.scale])
          context.check(row, kind).skip('mutual TLS does not work with this key type');
        continue;
      }
      for (const size of [...SMALL_SIZES, ...large]) {
        const set = await caSetOf(kind, size);
        if (await judgeSet(site, set, large.includes(size) ? trust.scale : trust.clientAdmitted))
          await judgeAdmittedEverywhere(site, set);
      }
    }
  },
);
