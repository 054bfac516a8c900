import { answerText, orRefusal, type RpcError } from '../../harness/clients/grpc/errors.js';
import { expectRejection } from '../../harness/journey/acceptance.js';
import { journey } from '../../harness/journey/journey.js';
import { serverEntity } from './entities.js';
import { certz } from './requirements.js';
import { Site } from './site.js';
import { listProfiles, SslProfile } from './ssl-profile.js';

const { concurrentRejected, concurrentOtherProfile } = certz.rotate;

export default journey(
  'Certz-X7',
  { title: 'Concurrent rotations', needs: ['certz'], requirements: [concurrentRejected, concurrentOtherProfile] },
  async (context) => {
    const { dut, check } = context;
    const { root, servers } = await Site.homeFamily(context);
    const [held, other] = [await SslProfile.add(context), await SslProfile.add(context)];
    for (const profile of [held, other]) await profile.fill(servers[0], [root.der]);
    const intrude = (profile: SslProfile): Promise<RpcError | undefined> =>
      dut.openRotation(profile.rotationKind).offer(profile.uploadOf([serverEntity(servers[1])]));

    // Each intruder meets a rotation of its own, in case the first one disturbs it.
    for (const [row, profile] of [
      [concurrentRejected, held],
      [concurrentOtherProfile, other],
    ] as const) {
      const rotation = await held.stage([serverEntity(servers[1])]);
      if (profile === other)
        check(row, 'GetProfileList meanwhile').observe(answerText(await orRefusal(listProfiles(dut))));
      expectRejection(check(row), await intrude(profile));
      await rotation.abandon();
    }
    // The control: alone, the same upload goes through.
    await other.commit([serverEntity(servers[1])]);
  },
);
