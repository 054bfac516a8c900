import { journey } from '../../harness/kit/journey.js';
import { certz } from './requirements.js';
import { refuseUntrustedClients } from './tools/steps.js';

export default journey(
  'Certz-1.2',
  {
    title: 'Untrusted client certificate',
    needs: ['certz'],
    requirements: [certz.trust.clientRefused, certz.trust.connectionClosed],
  },
  // Load a bundle, and call each service as a client of another CA: it is refused, and its connection is closed.
  refuseUntrustedClients,
);
