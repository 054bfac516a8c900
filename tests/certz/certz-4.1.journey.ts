import type { TlsKeyKind } from '../../harness/kit/certificates.js';
import { journey, restingOn, type Requirement } from '../../harness/kit/journey.js';
import { certz } from './requirements.js';
import { judgeDoors } from './tools/doors.js';
import { caSetOf, familyOf } from './tools/fixtures.js';
import { Site } from './tools/site.js';
import { judgeSet, largeSizes, requireKeyType, SMALL_SIZES, withEachKeyType } from './tools/steps.js';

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

    // 1. Find the key types that work.
    const kinds: TlsKeyKind[] = [];
    await withEachKeyType(site, [trust.pkcs7, trust.mixedAlgorithms, trust.scale], async (kind) => {
      await requireKeyType(site, await familyOf(kind, '1'));
      kinds.push(kind);
    });

    // 2. Load bundles of 1, 2 and 10 CAs. After each, every service serves the certificate.
    async function load(sizes: readonly number[], row: Requirement): Promise<void> {
      for (const size of sizes) {
        for (const kind of kinds) {
          const set = await caSetOf(kind, size);
          if (await judgeSet(site, set, row)) await judgeDoors(site, set, 'served');
        }
      }
    }
    await load(SMALL_SIZES, trust.pkcs7);

    // 3. Load a bundle that mixes RSA and ECDSA.
    const otherKind = kinds.find((kind) => kind !== site.home.root.key.kind);
    if (otherKind) {
      const other = await familyOf(otherKind, '1');
      const mixed = { size: 2, roots: [other.root.der, site.home.root.der], first: other, last: site.home };
      await judgeSet(site, mixed, trust.mixedAlgorithms);
    }

    // 4. Load bundles of 1,000 and 20,000 CAs.
    // Last, because a huge upload can starve a device.
    await load(largeSizes(context), trust.scale);
    context.check(rotate.allServices).otherwiseSkip(restingOn(trust.pkcs7, 'no set of roots was loaded'));
  },
);
