import { journey } from '../../harness/journey/journey.js';
import { reportIdleRotation } from '../common/idle-rotation.js';
import { serverEntity } from './entities.js';
import { certz } from './requirements.js';
import { Site } from './site.js';
import { SslProfile } from './ssl-profile.js';

const { finalizeTimeout } = certz.rotate;

export default journey(
  'Certz-X13',
  { title: 'Finalize never comes', needs: ['certz'], slow: true, requirements: [finalizeTimeout] },
  async (context) => {
    const { servers } = await Site.homeFamily(context);
    const profile = await SslProfile.add(context);
    await reportIdleRotation(context, context.check(finalizeTimeout), () => profile.stage([serverEntity(servers[0])]));
  },
);
