import type { Declaration } from '../../harness/kit/journey.js';
import { siteChanges } from '../certz/tools/site-changes.js';

/** They make real gNMI calls, some only on a device without Probe. */
const CALLING = [
  'Pathz-1',
  'Pathz-2',
  'Pathz-3',
  'Pathz-X2',
  'Pathz-X3',
  'Pathz-X5',
  'Pathz-X6',
  'Pathz-X7',
  'Pathz-X9',
  'Pathz-X1?',
];

export default [
  { makes: ['pathz-policy', 'pathz-policy:displacing'], journeys: ['Pathz-*'], except: ['Pathz-X1', 'Pathz-X8'] },
  { makes: ['pathz-policy:finalized', 'pathz-policy:unread'], journeys: [...CALLING, 'Pathz-4'] },
  { makes: ['description'], journeys: CALLING, seldom: true },
  { makes: ['account'], journeys: CALLING, where: ({ profile }) => profile.pathz.user !== 'spiffe', seldom: true },
  ...siteChanges({ journeys: CALLING, where: ({ profile }) => profile.pathz.user === 'spiffe', seldom: true }),
  { makes: ['ssl-profile', 'spare-server'], journeys: ['Pathz-X13'] },
  { makes: ['keychain'], journeys: ['Pathz-X9'], where: ({ profile }) => !profile.lacks.includes('keychain') },
  { makes: ['account'], journeys: ['Pathz-X14'], seldom: true },
  { makes: ['reboot', 'saved-config'], journeys: ['Pathz-X6'] },
] satisfies Declaration[];
