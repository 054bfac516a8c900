import { journey } from '../../harness/kit/journey.js';
import { certz } from './requirements.js';
import { tryForeign } from './tools/rollback.js';

const { foreignCertificate, rollbackOnCancel, rollbackOnError } = certz.rotate;

export default journey(
  'Certz-3.2',
  {
    title: 'Certificate from a foreign CA',
    needs: ['certz'],
    requirements: [foreignCertificate, rollbackOnCancel, rollbackOnError],
  },
  (context) => tryForeign(context, foreignCertificate, 'certificate'),
);
