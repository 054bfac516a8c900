import { newCrl } from '../../harness/kit/certificates.js';
import { deleteSslProfile } from '../../harness/kit/changes.js';
import { answerText, orRefusal, RpcError } from '../../harness/kit/grpc.js';
import { asSetUp, journey, NotApplicable, orSkip, restingOn, Skip, skipping } from '../../harness/kit/journey.js';
import { Certz } from '../../proto/gen/gnsi/certz_pb.js';
import { judgeTable } from '../common/table.js';
import { certz } from './requirements.js';
import { judgeEmpty } from './tools/empty-profiles.js';
import { crlEntity, serverEntity } from './tools/entities.js';
import { Site } from './tools/site.js';
import { finalizeOrThrow, listProfiles, SslProfile, type CertzRotation } from './tools/ssl-profile.js';
import { unmetBy, visit, type Expectation } from './tools/visits.js';

const { independent, startsEmpty } = certz.profile;
const { addProfile, deleteProfile } = Certz.method;

export default journey(
  'Certz-X20',
  { title: 'Profiles apart', needs: ['certz'], requirements: [independent, startsEmpty] },
  async (context) => {
    const { dut, check } = context;
    const earlier = await SslProfile.add(context);
    const site = await Site.open(context);
    const usual = await expectationOf(site);

    async function judgeUnmoved(when: string): Promise<void> {
      if (!judgeTable(site.check, independent, when, await visit(site, usual)))
        throw restingOn(independent, `the server differs ${when}`);
    }
    const remove = ({ id }: SslProfile): Promise<void> =>
      asSetUp(certz.profile.delete, 'DeleteProfile on a filled profile', deleteSslProfile(dut, id));

    const later = await SslProfile.add(context);
    await judgeUnmoved('after a profile is added');
    for (const profile of [later, earlier]) await finalize(await stageAnother(site, profile));
    const leak = unmetBy(await visit(site, usual), certz.profile.isolated, 'after a rotation of other profiles');
    if (leak) throw leak;
    await remove(earlier);
    await judgeUnmoved('after an earlier profile is deleted');
    if (site.profile.standing === 'scratch') {
      await orRefusal(dut.call(addProfile, { sslProfileId: site.profile.id }));
      await judgeUnmoved('after AddProfile with its own id');
    }
    await skipping(check, [independent], () => judgeChangesMeanwhile(site, later));

    await asSetUp(
      certz.profile.add,
      'AddProfile with a deleted id',
      dut.call(addProfile, { sslProfileId: earlier.id }),
    );
    const fresh = { 'a new profile': await SslProfile.add(context), 'one under the id of a deleted one': earlier };
    await judgeEmpty(site, usual, fresh, later);
    await remove(later);
    await judgeUnmoved('after a later profile is deleted');
  },
);

/** It is the opposite of what `stageAnother` uploads, in each entity. */
async function expectationOf(site: Site): Promise<Expectation> {
  const { servers, clients } = site.home;
  const visitors = [
    { name: 'a client that other profiles trust', identity: (await site.otherFamily()).clients[0], isWelcome: false },
    { name: 'a client that other profiles revoke', identity: clients[1], isWelcome: true },
  ];
  return { served: servers[0], visitors: (await site.trustCheck(independent, 'who is admitted')) ? visitors : [] };
}

/** With CRLs, if the device takes that. */
async function stageAnother(site: Site, profile: SslProfile): Promise<CertzRotation> {
  const [{ home }, { root, servers }] = [site, await site.otherFamily()];
  const crls = crlEntity([await newCrl(home.root, [home.clients[1]]), await newCrl(root, [])]);
  const all = await orSkip(orRefusal(profile.stageRoots([home.root.der, root.der], [serverEntity(servers[0]), crls])));
  if (!(all instanceof Error)) return all.rotation;
  return (
    await asSetUp(certz.rotate.clientKey, 'a first upload', profile.stageRoots([root.der], [serverEntity(servers[0])]))
  ).rotation;
}

function finalize(rotation: CertzRotation): Promise<void> {
  return asSetUp(certz.rotate.clientKey, 'Finalize', finalizeOrThrow(rotation));
}

/** A device may turn these RPCs away during a rotation. What it does accept has to outlast the rotation, however that ends. */
async function judgeChangesMeanwhile(site: Site, rotated: SslProfile): Promise<void> {
  const { dut, check, context } = site;
  for (const ending of ['a rollback', 'Finalize']) {
    const doomed = await SslProfile.add(context);
    const rotation = await stageAnother(site, rotated);
    const added = await orSkip(SslProfile.add(context));
    const deletion = await orRefusal(dut.call(deleteProfile, { sslProfileId: doomed.id }));
    await (ending === 'Finalize' ? finalize(rotation) : rotation.abandon('half-close'));
    if (added instanceof Skip || deletion instanceof RpcError)
      throw new NotApplicable(
        `during a rotation, DeleteProfile is ${answerText(deletion)}, and AddProfile ${added instanceof Skip ? 'is not' : 'is'} taken`,
      );
    if (!(await dut.services.has(Certz.method.getProfileList))) return;
    const listing = async (): Promise<string> =>
      (await listProfiles(dut)).filter((id) => id === added.id || id === doomed.id).join();
    check(independent, `one profile added and one deleted before ${ending} of another`).equal(
      await dut.eventually(listing, (ids) => ids === added.id),
      added.id,
    );
  }
}
