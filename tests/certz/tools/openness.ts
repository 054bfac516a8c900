// Whether a server holds its clients against the trust bundle at all.
import { status } from '@grpc/grpc-js';
import type { Identity } from '../../../harness/kit/certificates.js';
import type { Dut } from '../../../harness/kit/device.js';
import { CALLS } from '../../../harness/kit/grpc.js';
import { NotTried, Unmet, type Skip } from '../../../harness/kit/journey.js';
import { certz } from '../requirements.js';
import type { Knock, Server } from './server.js';

const NO_MUTUAL_TLS =
  'the server does not ask for client certificates. Set it to, and say so in profile.certz.mutualTls';

function isTurnedAway({ isAdmitted, code }: Knock): boolean {
  return !isAdmitted || code === status.PERMISSION_DENIED;
}

/** Undefined if the stranger is refused. */
export async function findOpenness(
  dut: Dut,
  server: Server,
  trusted: Identity,
  stranger: Identity,
): Promise<Skip | undefined> {
  const knock = await server.knock({ identity: stranger });
  if (!knock.isAdmitted) return undefined;
  if (knock.code === status.PERMISSION_DENIED) {
    if ((await server.knock({ identity: trusted })).code === knock.code)
      return new NotTried(
        'a trusted client gets PERMISSION_DENIED just as a stranger does, so nothing tells them apart',
      );
    server.style.refusesByDenial = true;
    return undefined;
  }
  const actual = await whyCertificatesCount(dut, server, stranger);
  const subject = 'a client of a root outside the bundle';
  return actual
    ? new Unmet(certz.trust.clientRefused, { subject, expected: 'refused', actual })
    : new NotTried(NO_MUTUAL_TLS);
}

/** A server that goes by passwords alone owes nothing to the bundle. One that goes by certificates does. */
async function whyCertificatesCount(dut: Dut, server: Server, stranger: Identity): Promise<string | undefined> {
  if (dut.profile.certz.mutualTls === true) return 'admitted';
  if (isTurnedAway(await server.knock({ identity: undefined })))
    return 'admitted, though a client without a certificate is not';
  const withoutLogin = (identity: Identity | undefined): Promise<Knock> =>
    server.knock({ identity, logsIn: false }, CALLS.gnmiGet);
  const standsForLogin =
    (await withoutLogin(stranger)).code === status.OK && isTurnedAway(await withoutLogin(undefined));
  return standsForLogin ? 'admitted, and its certificate is taken in place of a password' : undefined;
}
