import { status } from '@grpc/grpc-js';
import { answerText, orRefusal, RpcError } from '../../harness/clients/grpc/errors.js';
import { endingText, type Ending } from '../../harness/clients/grpc/rotation.js';
import { asSetUp, expectRejection, skipping } from '../../harness/journey/acceptance.js';
import { journey } from '../../harness/journey/journey.js';
import { implementsGnsi } from '../../harness/platforms/index.js';
import { NotApplicable, NotTried } from '../../harness/support/errors.js';
import { Certz } from '../../proto/gen/gnsi/certz_pb.js';
import { brokenEntity, serverEntity } from './entities.js';
import { rotatableProfile } from './hosting.js';
import { certz } from './requirements.js';
import { SslProfile, unusedProfileId, type CertzRotation } from './ssl-profile.js';

const { blankProfile, oneProfilePerStream, badInput } = certz.rotate;

export default journey(
  'Certz-X9',
  { title: 'Bad requests', needs: ['certz'], requirements: [blankProfile, oneProfilePerStream, badInput] },
  async (context) => {
    const { dut, check } = context;
    const profile = await rotatableProfile(context);
    const home = await profile.homeFamily();
    const [a, b] = home.servers;
    await profile.setUp(home);
    // This upload is also the control for the others.
    const stage = (): Promise<CertzRotation> =>
      asSetUp(certz.rotate.partialUpload, 'a certificate alone', profile.stage([serverEntity(a)]));

    await skipping(check, [oneProfilePerStream], async () => {
      if (!implementsGnsi(dut.profile, '1.7.0'))
        throw new NotApplicable('the rule came with gNSI v1.7.0 (profile.gnsiVersion)');
      const other = await SslProfile.add(context);
      const rotation = await stage();
      const second = await orRefusal(rotation.send(await profile.uploadOf([serverEntity(b)])));
      if (second instanceof RpcError)
        throw new NotTried(`a second upload for the same profile is ${answerText(second)} too`);
      expectRejection(
        check(oneProfilePerStream),
        await rotation.offer(await other.uploadOf([serverEntity(a)])),
        status.INVALID_ARGUMENT,
      );
    });

    await (await stage()).abandon();
    if (implementsGnsi(dut.profile, '1.6.0'))
      expectRejection(
        check(blankProfile),
        await new SslProfile(context, '').offer(serverEntity(a)),
        status.INVALID_ARGUMENT,
      );
    else
      check(blankProfile).doesNotApply(
        'before gNSI v1.6.0 a blank id means the live management profile (profile.gnsiVersion)',
      );

    // A server that took one of these could answer nobody.
    if (profile.standing === 'scratch') {
      check(badInput, 'unparsable PEM').observe(answerText(await profile.offer(brokenEntity())));
      check(badInput, 'a key that does not fit').observe(
        answerText(await profile.offer(serverEntity({ ...a, key: b.key }))),
      );
    }
    const unknown = unusedProfileId();
    if (await dut.services.has(Certz.method.deleteProfile)) {
      const undo = [{ do: 'delete-ssl-profile' as const, id: unknown }];
      context.changes.anticipate({
        kind: 'ssl-profile',
        description: `SSL profile ${unknown}, if the device made one`,
        undo,
      });
      check(badInput, 'an unknown profile').observe(
        answerText(await new SslProfile(context, unknown).offer(serverEntity(a))),
      );
    }
    const finalizeFirst = (): Promise<Ending> => dut.openRotation(profile.rotationKind).finalize();
    check(badInput, 'Finalize first').observe(endingText(await dut.testTls.persist(finalizeFirst, dut)));
  },
);
