import { answerText, orRefusal, RpcError } from '../../harness/clients/grpc/errors.js';
import { requireAccepted } from '../../harness/journey/acceptance.js';
import { journey } from '../../harness/journey/journey.js';
import { newCrl } from '../../harness/pki/x509.js';
import { CannotJudge } from '../../harness/support/errors.js';
import { CRL_IDS, crlEntity } from './entities.js';
import { certz } from './requirements.js';
import { Site } from './site.js';
import { finalizeOrThrow } from './ssl-profile.js';

const { revokedRefused, id } = certz.crl;

export default journey(
  'Certz-X4',
  { title: 'Revocation', needs: ['certz'], requirements: [revokedRefused, id] },
  async (context) => {
    const { check } = context;
    const site = await Site.open(context);
    await site.requireMutualTls();
    const families = Object.entries({ first: site.home, second: await site.otherFamily() });
    await site.profile.fill(
      site.home.servers[0],
      families.map(([, { root }]) => root.der),
    );
    for (const client of families.flatMap(([, { clients }]) => clients)) {
      if (!(await site.admits(client))) throw new CannotJudge('a client is refused before any CRL is loaded');
    }
    const crls = await Promise.all(families.map(([, { root, clients }]) => newCrl(root, [clients[1]])));

    const acceptedIds = [];
    for (const [form, idOf] of Object.entries(CRL_IDS)) {
      const rejection = await site.profile.offer(crlEntity(crls, idOf));
      check(id, form).observe(answerText(rejection));
      if (!rejection) acceptedIds.push(idOf);
    }

    async function judgeClients(when: string): Promise<void> {
      for (const [
        which,
        {
          clients: [kept, revoked],
        },
      ] of families) {
        await site.expectRefused(
          check(revokedRefused, `the revoked client of the ${which} CA, ${when}`),
          revoked,
          kept,
        );
        await site.expectAdmitted(check(revokedRefused, `the other client of the ${which} CA, ${when}`), kept);
      }
    }
    const rotation = await orRefusal(site.profile.stage([crlEntity(crls, acceptedIds[0])]));
    if (rotation instanceof RpcError && /\b(id|hash)\b/i.test(rotation.summary))
      return check(revokedRefused).skip(`no form of id was taken: ${rotation.summary}`);
    if (rotation instanceof RpcError) return requireAccepted(check(revokedRefused), Promise.reject(rotation));
    await judgeClients('before Finalize');
    await requireAccepted(check(revokedRefused), finalizeOrThrow(rotation));
    await judgeClients('after Finalize');
  },
);
