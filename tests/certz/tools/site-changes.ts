import type { Declaration } from '../../../harness/kit/journey.js';

/** For journeys of any area that open a `Site`. */
export function siteChanges(who: Omit<Declaration, 'makes'>): Declaration[] {
  return [
    { ...who, makes: ['ssl-profile', 'spare-server'] },
    { ...who, makes: ['management-tls'], seldom: true },
  ];
}
