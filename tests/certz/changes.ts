import type { Declaration } from '../../harness/kit/journey.js';
import { siteChanges } from './tools/site-changes.js';

/** They need a profile to rotate, which is the one in use where none can be added. */
const WITHOUT_SERVER = ['Certz-X7', 'Certz-X9', 'Certz-X13', 'Certz-X14'];

export default [
  ...siteChanges({ journeys: ['Certz-*'], except: ['Certz-X1', 'Certz-X15', ...WITHOUT_SERVER] }),
  { makes: ['ssl-profile'], journeys: ['Certz-X1', 'Certz-X15', ...WITHOUT_SERVER] },
  { makes: ['management-tls'], journeys: WITHOUT_SERVER, seldom: true },
  { makes: ['default-profile', 'management-tls'], journeys: ['Certz-X2', 'Certz-X9'] },
  { makes: ['default-profile:finalized'], journeys: ['Certz-X2'], seldom: true },
  { makes: ['account'], journeys: ['Certz-X6'], seldom: true },
  { makes: ['reboot', 'saved-config'], journeys: ['Certz-X10'] },
] satisfies Declaration[];
