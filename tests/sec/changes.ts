import type { Declaration } from '../../harness/kit/journey.js';

export default [
  { makes: ['account', 'failed-logins', 'description', 'ssl-profile', 'spare-server'], journeys: ['SEC-3.1'] },
] satisfies Declaration[];
