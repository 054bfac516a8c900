import type { Declaration } from '../../harness/kit/journey.js';

export default [
  { makes: ['netconf-entry:key-pair', 'network-keys'], journeys: ['SixTisch-*'] },
  {
    makes: ['account:restricted', 'failed-logins'],
    journeys: ['SixTisch-5'],
    where: ({ profile }) => profile.netconf.untrusted,
  },
  {
    makes: ['account'],
    journeys: ['SixTisch-5'],
    where: ({ profile, accounts }) => profile.netconf.untrusted && !accounts.admin,
    seldom: true,
  },
] satisfies Declaration[];
