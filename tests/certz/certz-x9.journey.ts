import { status } from '@grpc/grpc-js';
import { answerText } from '../../harness/clients/grpc/errors.js';
import { endingText } from '../../harness/clients/grpc/rotation.js';
import { expectRejection } from '../../harness/journey/acceptance.js';
import { journey } from '../../harness/journey/journey.js';
import { implementsGnsi } from '../../harness/platforms/index.js';
import { brokenEntity, serverEntity } from './entities.js';
import { certz } from './requirements.js';
import { Site } from './site.js';
import { SslProfile, unusedProfileId } from './ssl-profile.js';

const { blankProfile, oneProfilePerStream, badInput } = certz.rotate;

export default journey(
  'Certz-X9',
  { title: 'Bad requests', needs: ['certz'], requirements: [blankProfile, oneProfilePerStream, badInput] },
  async (context) => {
    const { dut, check } = context;
    const {
      servers: [a, b],
    } = await Site.homeFamily(context);
    const [profile, other] = [await SslProfile.add(context), await SslProfile.add(context)];

    // This upload is also the control for the others.
    const rotation = await profile.stage([serverEntity(a)]);
    if (implementsGnsi(dut.profile, '1.7.0')) {
      expectRejection(
        check(oneProfilePerStream),
        await rotation.offer(other.uploadOf([serverEntity(a)])),
        status.INVALID_ARGUMENT,
      );
    } else {
      await rotation.abandon();
      check(oneProfilePerStream).skip('the rule came with gNSI v1.7.0 (profile.gnsiVersion)');
    }

    if (implementsGnsi(dut.profile, '1.6.0'))
      expectRejection(
        check(blankProfile),
        await new SslProfile(dut, '').offer(serverEntity(a)),
        status.INVALID_ARGUMENT,
      );
    else
      check(blankProfile).skip('before gNSI v1.6.0 a blank id means the live management profile (profile.gnsiVersion)');

    check(badInput, 'unparsable PEM').observe(answerText(await profile.offer(brokenEntity())));
    check(badInput, 'a key that does not fit').observe(
      answerText(await profile.offer(serverEntity({ ...a, key: b.key }))),
    );
    const unknown = unusedProfileId();
    context.changes.anticipate({
      description: `SSL profile ${unknown}, if the device made one`,
      undo: [{ do: 'delete-ssl-profile', id: unknown }],
    });
    check(badInput, 'an unknown profile').observe(
      answerText(await new SslProfile(dut, unknown).offer(serverEntity(a))),
    );
    check(badInput, 'Finalize first').observe(endingText(await dut.openRotation(profile.rotationKind).finalize()));
  },
);
