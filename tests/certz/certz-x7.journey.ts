import { answerText, endingText, finalizeInTime, orRefusal, RpcError, type Ending } from '../../harness/kit/grpc.js';
import { asSetUp, expectRejection, journey, restingOn, skipping, type Requirement } from '../../harness/kit/journey.js';
import { Certz } from '../../proto/gen/gnsi/certz_pb.js';
import { certz } from './requirements.js';
import { csrRequest, quickestOf, supportedSuites } from './tools/csr-suites.js';
import { serverEntity } from './tools/entities.js';
import { rotatableProfile } from './tools/hosting.js';
import { finalizeOrThrow, listProfiles, SslProfile, type CertzRotation } from './tools/ssl-profile.js';

const { concurrentRejected, concurrentOtherProfile } = certz.rotate;

export default journey(
  'Certz-X7',
  { title: 'Concurrent rotations', needs: ['certz'], requirements: [concurrentRejected, concurrentOtherProfile] },
  async (context) => {
    const { dut, check } = context;
    const held = await rotatableProfile(context);
    const home = await held.homeFamily();
    const suite = quickestOf(await supportedSuites(dut));
    const upload = async (profile: SslProfile): Promise<CertzRotation> => {
      const staging = profile.stageRoots([home.root.der], [serverEntity(home.servers[1])]);
      return (await asSetUp(certz.rotate.clientKey, 'a second upload', staging)).rotation;
    };
    const finalizeAlone = (): Promise<Ending> =>
      dut.testTls.persist(() => dut.openRotation(held.rotationKind).finalize(), dut);

    /** One that is turned away must not free the lock for the next. */
    async function judgeIntruders(row: Requirement, profile: SslProfile): Promise<boolean> {
      await profile.setUp(home);
      const entities = [serverEntity(home.servers[1]), await profile.bundleOf([home.root.der])];
      const intruders = {
        'an upload': await profile.uploadOf(entities),
        ...(suite && { 'then a request for a CSR': csrRequest(profile.id, suite.params) }),
        'then an upload with force_overwrite': await profile.uploadOf(entities, true),
      };
      const rotation = await upload(held);
      if (profile !== held && (await dut.services.has(Certz.method.getProfileList)))
        check(row, 'GetProfileList meanwhile').observe(answerText(await orRefusal(listProfiles(dut))));
      for (const [subject, request] of Object.entries(intruders)) {
        if (expectRejection(check(row, subject), await dut.intrude(profile.rotationKind, request))) continue;
        await rotation.abandon();
        return false;
      }
      const stolen = profile === held && (await finalizeAlone()) === 'ok';
      const last = await dut.intrude(profile.rotationKind, intruders['an upload']);
      if (!stolen && !expectRejection(check(row, 'an upload after all that were turned away'), last)) {
        await rotation.abandon();
        return false;
      }
      const ending = await finalizeInTime(rotation);
      // The controls: alone, the same upload is committed, and a Finalize without one is refused.
      await asSetUp(certz.rotate.clientKey, 'Finalize', finalizeOrThrow(await upload(profile)));
      if (stolen && (await finalizeAlone()) instanceof RpcError)
        return check(row, 'a Finalize on another stream').holds(false, 'rejected', 'accepted');
      return check(row, 'Finalize of the first rotation').holds(ending === 'ok', endingText('ok'), endingText(ending));
    }

    if (!(await judgeIntruders(concurrentRejected, held)))
      return check(concurrentOtherProfile).skip(restingOn(concurrentRejected, 'rotations of one profile overlap'));
    await skipping(check, [concurrentOtherProfile], async () =>
      judgeIntruders(concurrentOtherProfile, await SslProfile.add(context)),
    );
  },
);
