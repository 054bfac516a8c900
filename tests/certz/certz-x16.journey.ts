import { answerText, orRefusal, RpcError } from '../../harness/kit/grpc.js';
import { journey, Unmet } from '../../harness/kit/journey.js';
import { INVALID_CLIENTS } from './cases/client-cases.js';
import { certz } from './requirements.js';
import { growBundle, judgeVisitors, visitorsOf } from './tools/client-tables.js';
import { judgeRefusedAtEachDoor } from './tools/doors.js';
import { serverEntity } from './tools/entities.js';
import { Site } from './tools/site.js';
import type { Visitor } from './tools/visits.js';

const { clientRefused } = certz.trust;

export default journey(
  'Certz-X16',
  { title: 'Invalid client certificates', needs: ['certz'], requirements: [clientRefused] },
  async (context) => {
    const site = await Site.open(context, 'all');
    const openness = await site.openness();
    if (openness && !(openness instanceof Unmet)) throw openness;

    const absent = await absentCertificate(site);
    const visitors = [...absent, ...(await visitorsOf(site, INVALID_CLIENTS, false))];
    await judgeVisitors(site, clientRefused, 'one root', visitors);
    const first = site.on([site.server]);
    for (const { name, identity } of absent) await judgeRefusedAtEachDoor(first, clientRefused, name, identity);
    await judgeOwnIssuer(first);
    if (await growBundle(first, [clientRefused])) await judgeVisitors(first, clientRefused, '1000 roots', visitors);
  },
);

/** A server may verify the certificates that it gets and still do without one, unless it is declared not to. */
async function absentCertificate({ dut, check, server }: Site): Promise<Visitor[]> {
  const name = 'no certificate';
  if (dut.profile.certz.mutualTls === true || !(await server.knock({ identity: undefined })).isAdmitted)
    return [{ name, identity: undefined, isWelcome: false }];
  check(clientRefused, name).doesNotApply('the server is not declared to require one (profile.certz.mutualTls)');
  return [];
}

/** The chain of the device's own certificate is no part of the bundle. */
async function judgeOwnIssuer(site: Site): Promise<void> {
  const { home, profile, check } = site;
  const { root, servers, clients } = await site.otherFamily();
  const title = "a root that is only in the device's own chain";
  const upload = [serverEntity(servers[0], root), await profile.bundleOf([home.root.der])];
  const rejection = await orRefusal(profile.commit(upload));
  if (rejection instanceof RpcError) return check(clientRefused, title).doesNotApply(`it is ${answerText(rejection)}`);
  const { served, isAdmitted } = await site.awaitServed(servers[0], home.clients[0]);
  if (!isAdmitted || !served?.equals(servers[0].der))
    return check(clientRefused, title).doesNotApply('the device does not serve a certificate from outside its bundle');
  await judgeVisitors(site, clientRefused, title, [{ name: 'a client of it', identity: clients[0], isWelcome: false }]);
}
