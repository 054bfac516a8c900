import { answerText, orRefusal } from '../../harness/clients/grpc/errors.js';
import { asSetUp, expectRejection, skipping } from '../../harness/journey/acceptance.js';
import { journey } from '../../harness/journey/journey.js';
import type { Requirement } from '../../harness/journey/requirement.js';
import { restingOn } from '../../harness/journey/unmet.js';
import { Certz } from '../../proto/gen/gnsi/certz_pb.js';
import { serverEntity } from './entities.js';
import { rotatableProfile } from './hosting.js';
import { certz } from './requirements.js';
import { listProfiles, SslProfile, type CertzRotation } from './ssl-profile.js';

const { concurrentRejected, concurrentOtherProfile } = certz.rotate;

export default journey(
  'Certz-X7',
  { title: 'Concurrent rotations', needs: ['certz'], requirements: [concurrentRejected, concurrentOtherProfile] },
  async (context) => {
    const { dut, check } = context;
    const held = await rotatableProfile(context);
    const home = await held.homeFamily();
    const upload = (profile: SslProfile): Promise<{ rotation: CertzRotation }> =>
      asSetUp(
        certz.rotate.clientKey,
        'a second upload',
        profile.stageRoots([home.root.der], [serverEntity(home.servers[1])]),
      );

    // Each intruder meets a rotation of its own, in case the first one disturbs it.
    async function judgeIntruder(row: Requirement, profile: SslProfile): Promise<boolean> {
      await profile.setUp(home);
      const { rotation } = await upload(held);
      if (profile !== held && (await dut.services.has(Certz.method.getProfileList)))
        check(row, 'GetProfileList meanwhile').observe(answerText(await orRefusal(listProfiles(dut))));
      const request = await profile.uploadOf([serverEntity(home.servers[1]), await profile.bundleOf([home.root.der])]);
      const answer = await dut.intrude(profile.rotationKind, request);
      await rotation.abandon();
      // The control: alone, the same upload goes through.
      await (await upload(profile)).rotation.abandon();
      return expectRejection(check(row), answer);
    }

    if (!(await judgeIntruder(concurrentRejected, held)))
      return check(concurrentOtherProfile).skip(restingOn(concurrentRejected, 'rotations of one profile overlap'));
    await skipping(check, [concurrentOtherProfile], async () =>
      judgeIntruder(concurrentOtherProfile, await SslProfile.add(context)),
    );
  },
);
