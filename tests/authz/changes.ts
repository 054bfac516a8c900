import type { Declaration } from '../../harness/kit/journey.js';
import { siteChanges } from '../certz/tools/site-changes.js';

export default [
  { makes: ['authz-policy', 'authz-policy:displacing'], journeys: ['Authz-*'], except: ['Authz-X8'] },
  {
    makes: ['authz-policy:finalized', 'authz-policy:unread'],
    journeys: ['Authz-*'],
    except: ['Authz-X1', 'Authz-X3', 'Authz-X8', 'Authz-X11'],
  },
  ...siteChanges({
    journeys: ['Authz-1.?', 'Authz-2.1', 'Authz-X4', 'Authz-X5', 'Authz-X6', 'Authz-X7', 'Authz-X9', 'Authz-X10'],
    seldom: true,
  }),
  { makes: ['description'], journeys: ['Authz-X9'] },
  { makes: ['account'], journeys: ['Authz-X9'], where: ({ accounts }) => !accounts.admin },
  { makes: ['account'], journeys: ['Authz-X10'], seldom: true },
  { makes: ['reboot', 'saved-config'], journeys: ['Authz-4'] },
] satisfies Declaration[];
