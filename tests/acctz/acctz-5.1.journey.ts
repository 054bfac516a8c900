import { journey } from '../../harness/journey/journey.js';
import { reportIdleCollector } from './idle.js';
import { acctz } from './requirements.js';

export default journey(
  'ACCTZ-5.1',
  {
    title: 'Idle Timeout, client becomes silent',
    needs: ['acctz'],
    slow: true,
    requirements: [acctz.subscribe.idleTimeout],
  },
  (context) => reportIdleCollector(context, 110, 150),
);
