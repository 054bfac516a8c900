import type { Declaration } from '../../harness/journey/declared-changes.js';

const ON_SSH = { journeys: ['Credentialz-*'], except: ['Credentialz-X17', 'Credentialz-X18'] };

export default [
  { makes: ['account', 'credentials', 'failed-logins'], ...ON_SSH, seldom: true },
  { makes: ['ssh-server', 'host-keys'], ...ON_SSH, seldom: true },
  { makes: ['console-session'], journeys: ['Credentialz-1', 'Credentialz-2'] },
  { makes: ['glome'], journeys: ['Credentialz-X17'] },
  { makes: ['reboot', 'saved-config'], journeys: ['Credentialz-X8'] },
] satisfies Declaration[];
