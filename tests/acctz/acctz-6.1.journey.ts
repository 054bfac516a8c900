import { acctz } from './requirements.js';
import { PLAN_SECONDS, reportIdleCollector } from './tools/idle.js';
import { accountingJourney } from './tools/service.js';

export default accountingJourney(
  'ACCTZ-6.1',
  {
    title: 'Idle Timeout, dead-on-arrival client',
    needs: ['acctz'],
    slow: true,
    requirements: [acctz.subscribe.idleTimeout],
  },
  (context) => reportIdleCollector(context, PLAN_SECONDS),
);
