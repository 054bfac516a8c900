import type { Declaration } from '../../harness/kit/journey.js';
import { siteChanges } from '../certz/tools/site-changes.js';

export default [
  { makes: ['account'], journeys: ['ACCTZ-*'], where: ({ accounts }) => !accounts.admin, seldom: true },
  // Even beside an account that the testbed names, these make one, or try a name of which the device might make one.
  { makes: ['account'], journeys: ['ACCTZ-3.1', 'ACCTZ-7.1', 'ACCTZ-8.1', 'ACCTZ-X4', 'ACCTZ-X5'] },
  {
    makes: ['account:restricted'],
    journeys: ['ACCTZ-1.1', 'ACCTZ-2.1', 'ACCTZ-3.1', 'ACCTZ-X10', 'ACCTZ-X11'],
    where: ({ accounts }) => !accounts.restricted,
  },
  { makes: ['account:escalation'], journeys: ['ACCTZ-9.1'] },
  { makes: ['credentials'], journeys: ['ACCTZ-X4', 'ACCTZ-X5'] },
  {
    makes: ['failed-logins'],
    journeys: ['ACCTZ-3.1', 'ACCTZ-7.1', 'ACCTZ-8.1', 'ACCTZ-9.1', 'ACCTZ-10.1', 'ACCTZ-X4', 'ACCTZ-X7', 'ACCTZ-X14'],
  },
  {
    makes: ['commands'],
    journeys: ['ACCTZ-*'],
    seldom: true,
  },
  { makes: ['console-session'], journeys: ['ACCTZ-X7'] },
  { makes: ['description'], journeys: ['ACCTZ-1.1', 'ACCTZ-2.1', 'ACCTZ-4.2'] },
  { makes: ['description'], journeys: ['ACCTZ-X11'], where: ({ profile }) => profile.cli.describe.length > 0 },
  { makes: ['ssh-server', 'host-keys'], journeys: ['ACCTZ-X4'] },
  { makes: ['ssh-server', 'host-keys'], journeys: ['ACCTZ-X5'], seldom: true },
  { makes: ['ssl-profile'], journeys: ['ACCTZ-X5', 'ACCTZ-X10'] },
  ...siteChanges({ journeys: ['ACCTZ-X14'] }),
  { makes: ['authz-policy', 'authz-policy:displacing'], journeys: ['ACCTZ-X12'] },
  {
    makes: ['pathz-policy', 'pathz-policy:displacing', 'pathz-policy:finalized', 'pathz-policy:unread'],
    journeys: ['ACCTZ-X12'],
  },
  { makes: ['aaa-outage'], journeys: ['ACCTZ-10.1'] },
  { makes: ['history'], journeys: ['ACCTZ-X8'] },
  { makes: ['reboot', 'saved-config'], journeys: ['ACCTZ-X9'] },
] satisfies Declaration[];
