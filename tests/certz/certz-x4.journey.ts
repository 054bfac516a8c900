import { answerText, orRefusal, RpcError } from '../../harness/clients/grpc/errors.js';
import { asSetUp, requireAccepted } from '../../harness/journey/acceptance.js';
import { journey } from '../../harness/journey/journey.js';
import type { Requirement } from '../../harness/journey/requirement.js';
import { Unmet } from '../../harness/journey/unmet.js';
import { newCrl } from '../../harness/pki/x509.js';
import { poll } from '../../harness/support/waiting.js';
import { withoutPkcs7 } from './dialect.js';
import { CRL_IDS, crlEntity, serverEntity } from './entities.js';
import { certz } from './requirements.js';
import { Site } from './site.js';
import { finalizeOrThrow, type CertzRotation } from './ssl-profile.js';

const { revokedRefused, id } = certz.crl;

export default journey(
  'Certz-X4',
  { title: 'Revocation', needs: ['certz'], requirements: [revokedRefused, id] },
  async (context) => {
    const { check } = context;
    const site = await Site.open(context);
    await site.requireMutualTls();
    const { home, profile } = site;
    const isLive = await isLiveBeforeFinalize(site, revokedRefused);
    const obstacle = withoutPkcs7(await profile.dialect());
    if (obstacle) check(revokedRefused, 'a second CA').skip(obstacle);
    const families = Object.entries({ first: home, ...(!obstacle && { second: await site.otherFamily() }) });
    const roots = families.map(([, { root }]) => root.der);
    await asSetUp(certz.trust.pkcs7, 'a bundle of two roots', profile.fill(home.servers[0], roots));
    for (const client of families.flatMap(([, { clients }]) => clients)) {
      const mismatch = { subject: 'a client, before any CRL is loaded', expected: 'admitted', actual: 'refused' };
      if (!(await site.admits(client)))
        throw new Unmet(obstacle ? certz.trust.clientAdmitted : certz.trust.pkcs7, mismatch);
    }
    const crls = await Promise.all(families.map(([, { root, clients }]) => newCrl(root, [clients[1]])));

    // A server that stores CRLs by their id has been seen to break on an empty one.
    const forms = Object.entries(CRL_IDS).filter(([form]) => form !== 'empty' || profile.standing === 'scratch');
    /** Leaves the rotation open. Undefined if there is none left. */
    async function tryNextForm(): Promise<CertzRotation | RpcError | undefined> {
      const [form, idOf] = forms.shift() ?? [];
      if (!idOf) return undefined;
      const answer = await orRefusal(profile.stage([crlEntity(crls, idOf)]));
      check(id, form).observe(answerText(answer));
      return answer;
    }

    const { deadlines, signal } = context.dut;

    async function judgeClients(when: string): Promise<void> {
      const isAdmitted = async (): Promise<boolean> =>
        (await site.server.awaitKnock({ identity: home.clients[1] }, () => true)).isAdmitted;
      await poll(isAdmitted, (admitted) => !admitted, { ms: deadlines.revocation, signal, longestPauseMs: 5000 });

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
    const first = await tryNextForm();
    let rotation = first;
    while (rotation instanceof RpcError) rotation = await tryNextForm();
    if (!rotation) {
      const isAboutId = first instanceof RpcError && /\b(?<!profile[ _])(id|hash)\b/i.test(first.summary);
      if (isAboutId) return check(revokedRefused).skip(`no form of id was taken: ${first.summary}`);
      return void check(revokedRefused).holds(false, 'the CRLs are accepted', answerText(first));
    }
    // Whether any upload is in force before Finalize is for another row.
    if (isLive) await judgeClients('before Finalize');
    await requireAccepted(check(revokedRefused), finalizeOrThrow(rotation));
    await judgeClients('after Finalize');

    // What is only reported comes last, so that it cannot upset what is judged.
    for (let other = await tryNextForm(); other; other = await tryNextForm())
      if (!(other instanceof RpcError)) await other.abandon();
  },
);

/** If an upload is not in force before Finalize, that part of `row` is skipped. */
async function isLiveBeforeFinalize(site: Site, row: Requirement): Promise<boolean> {
  const { root, servers, clients } = site.home;
  const { rotation } = await asSetUp(
    certz.rotate.clientKey,
    'a second upload',
    site.profile.stageRoots([root.der], [serverEntity(servers[1])]),
  );
  const isLive = (await site.awaitServed(servers[1], clients[0])).served?.equals(servers[1].der) === true;
  await rotation.abandon();
  const mismatch = { subject: 'an upload before Finalize', expected: 'it is served', actual: 'it is not served' };
  if (!isLive) site.check(row, 'before Finalize').skip(new Unmet(certz.rotate.liveBeforeFinalize, mismatch));
  return isLive;
}
