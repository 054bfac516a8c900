import { journey } from '../../harness/kit/journey.js';
import { CLIENTS_WITHOUT_SIGNING, UNUSUAL_CLIENTS } from './cases/client-cases.js';
import { certz } from './requirements.js';
import { growBundle, judgeVisitors, visitorsOf } from './tools/client-tables.js';
import { Site } from './tools/site.js';

const { unusualAdmitted, keyUsage } = certz.trust;

export default journey(
  'Certz-X17',
  { title: 'Unusual client certificates', needs: ['certz'], requirements: [unusualAdmitted, keyUsage] },
  async (context) => {
    const site = await Site.open(context);
    await site.requireMutualTls();
    const unusual = await visitorsOf(site, UNUSUAL_CLIENTS, true);
    const unfit = await visitorsOf(site, CLIENTS_WITHOUT_SIGNING, false);
    async function judge(title: string): Promise<void> {
      await judgeVisitors(site, unusualAdmitted, title, unusual);
      await judgeVisitors(site, keyUsage, title, unfit);
    }
    await judge('one root');
    if (await growBundle(site, [unusualAdmitted, keyUsage])) await judge('1000 roots');
  },
);
