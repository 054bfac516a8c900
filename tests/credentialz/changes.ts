import type { Declaration } from '../../harness/kit/journey.js';

const numbered = (...numbers: string[]): string[] => numbers.map((number) => `Credentialz-${number}`);

const FINALIZING = numbered(
  '2',
  '3',
  '5',
  'X1',
  'X2',
  'X4',
  'X5',
  'X8',
  'X9',
  'X10',
  'X11',
  'X13',
  'X16',
  'X21',
  'X23',
  'X25',
  'X26',
  'X27',
  'X28',
  'X29',
);

export default [
  {
    makes: ['account', 'credentials', 'failed-logins'],
    journeys: ['Credentialz-*'],
    except: numbered('3', 'X5', 'X10', 'X17', 'X18', 'X29'),
  },
  { makes: ['ssh-server'], journeys: [...FINALIZING, ...numbered('X3', 'X12')] },
  { makes: ['host-keys'], journeys: FINALIZING },
  { makes: ['console-session'], journeys: numbered('1', '2', 'X7', 'X19') },
  { makes: ['commands'], journeys: numbered('X22', 'X23') },
  { makes: ['glome'], journeys: numbered('X17', 'X27') },
  { makes: ['reboot', 'saved-config'], journeys: ['Credentialz-X8'] },
] satisfies Declaration[];
