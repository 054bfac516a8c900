import type { Declaration } from '../../harness/kit/journey.js';

export default [
  { makes: ['netconf-entry'], journeys: ['Keystore-*'] },
  { makes: ['netconf-entry:endpoint', 'failed-logins'], journeys: ['Keystore-4'] },
  {
    makes: ['account:restricted'],
    journeys: ['Keystore-3'],
    where: ({ profile, accounts }) => profile.netconf.untrusted && !accounts.restricted,
  },
] satisfies Declaration[];
