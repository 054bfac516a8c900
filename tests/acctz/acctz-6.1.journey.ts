import { journey } from '../../harness/journey/journey.js';
import { PLAN_SECONDS, reportIdleCollector } from './idle.js';
import { acctz } from './requirements.js';

export default journey(
  'ACCTZ-6.1',
  {
    title: 'Idle Timeout, dead-on-arrival client',
    needs: ['acctz'],
    slow: true,
    requirements: [acctz.subscribe.idleTimeout],
  },
  (context) => reportIdleCollector(context, PLAN_SECONDS),
);
