import { journey } from '../../harness/kit/journey.js';
import { reportIdleRotation } from '../common/idle-rotation.js';
import { certz } from './requirements.js';
import { serverEntity } from './tools/entities.js';
import { rotatableProfile } from './tools/hosting.js';

const { finalizeTimeout } = certz.rotate;

export default journey(
  'Certz-X13',
  { title: 'Finalize never comes', needs: ['certz'], slow: true, requirements: [finalizeTimeout] },
  async (context) => {
    const profile = await rotatableProfile(context);
    const { servers } = await profile.homeFamily();
    await reportIdleRotation(context, context.check(finalizeTimeout), () => profile.stage([serverEntity(servers[0])]));
  },
);
