import { journey } from '../../harness/kit/journey.js';
import { certz } from './requirements.js';
import { tryForeign } from './tools/rollback.js';

const { foreignBundle, rollbackOnCancel, rollbackOnError } = certz.rotate;

export default journey(
  'Certz-5.2',
  {
    title: "Bundle without the server's CA",
    needs: ['certz'],
    requirements: [foreignBundle, rollbackOnCancel, rollbackOnError],
  },
  (context) => tryForeign(context, foreignBundle, 'bundle'),
);
