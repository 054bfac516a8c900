import { acctz } from './requirements.js';
import { reportIdleCollector } from './tools/idle.js';
import { accountingJourney } from './tools/service.js';

export default accountingJourney(
  'ACCTZ-5.1',
  {
    title: 'Idle Timeout, client becomes silent',
    needs: ['acctz'],
    slow: true,
    requirements: [acctz.subscribe.idleTimeout],
  },
  (context) => reportIdleCollector(context, 110, 150),
);
