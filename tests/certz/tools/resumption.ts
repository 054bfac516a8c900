// A client that was admitted, and comes back with the TLS session from then.
import type { Identity } from '../../../harness/kit/certificates.js';
import { certz } from '../requirements.js';
import type { Site } from './site.js';

/** Resolves to the check, which is for when a full handshake with that certificate has just been refused. */
export async function keepSession(site: Site, identity: Identity): Promise<(subject: string) => Promise<void>> {
  const sessions: { latest?: Buffer } = {};
  const caller = { identity, sessions };
  await site.server.knock(caller);
  return async (subject) => {
    const check = site.check(certz.trust.resumedRefused, subject);
    if (!sessions.latest) return check.doesNotApply('the server has handed out no TLS 1.3 session ticket');
    const { isAdmitted, detail } = await site.server.knock(caller);
    check.holds(!isAdmitted, 'refused', isAdmitted ? `admitted: ${detail}` : 'refused');
  };
}
