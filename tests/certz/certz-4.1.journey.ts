import { journey } from '../../harness/journey/journey.js';
import type { Requirement } from '../../harness/journey/requirement.js';
import { caSetOf, familyOf, KEY_TYPES } from './fixtures.js';
import { certz } from './requirements.js';
import { Site } from './site.js';
import { judgeServedEverywhere, judgeSet, largeSizes, SMALL_SIZES } from './steps.js';

const { rotate, trust } = certz;

export default journey(
  'Certz-4.1',
  {
    title: 'Trust bundle sizes',
    needs: ['certz'],
    requirements: [trust.pkcs7, trust.mixedAlgorithms, trust.scale, rotate.allServices],
  },
  async (context) => {
    const site = await Site.open(context, 'all');
    async function load(sizes: readonly number[], row: Requirement): Promise<void> {
      for (const size of sizes) {
        for (const kind of KEY_TYPES) {
          const set = await caSetOf(kind, size);
          if (await judgeSet(site, set, row)) await judgeServedEverywhere(site, set);
        }
      }
    }
    await load(SMALL_SIZES, trust.pkcs7);

    const other = await familyOf(KEY_TYPES.find((kind) => kind !== site.home.root.key.kind) ?? 'rsa-2048', '1');
    await judgeSet(
      site,
      { size: 2, roots: [other.root.der, site.home.root.der], first: other, last: site.home },
      trust.mixedAlgorithms,
    );

    // Last, because a huge upload can starve a device.
    await load(largeSizes(context), trust.scale);
    context.check(rotate.allServices).otherwiseSkip('no set of roots was loaded');
  },
);
