import { answerText, orRefusal, RpcError } from '../../harness/clients/grpc/errors.js';
import { expectRejection, skipping } from '../../harness/journey/acceptance.js';
import { journey, type JourneyContext } from '../../harness/journey/journey.js';
import { missingConsent } from '../../harness/journey/options.js';
import { messageOf, NotTried } from '../../harness/support/errors.js';
import { Certz } from '../../proto/gen/gnsi/certz_pb.js';
import { serverEntity } from './entities.js';
import { certz } from './requirements.js';
import { Site } from './site.js';
import { describeCertificate } from './spare-server.js';
import { DEFAULT_PROFILE_ID, listProfiles, SslProfile, type CertzRotation } from './ssl-profile.js';

const { defaultImmutable, defaultUndeletable, deleteBound } = certz.profile;

export default journey(
  'Certz-X2',
  {
    title: 'Protected profiles',
    needs: ['certz'],
    allow: ['default-profile'],
    runs: 'last',
    requirements: [deleteBound, defaultImmutable, defaultUndeletable],
  },
  async (context) => {
    const { dut, check, changes, options } = context;
    await skipping(check, [deleteBound], () => reportDeleteBound(context));
    if (!(await listProfiles(dut)).includes(DEFAULT_PROFILE_ID))
      throw new NotTried(`${DEFAULT_PROFILE_ID} is not listed`);

    // Of the two, the entity that the suite's own connection does not depend on.
    const { tls } = dut.config.grpc.gnsi;
    const { root, servers } = await Site.homeFamily(context);
    const upload = (profile: SslProfile): Promise<CertzRotation> =>
      tls && tls.cert
        ? profile.stage([serverEntity(servers[0])])
        : profile.stageRoots([root.der]).then(({ rotation }) => rotation);
    // The control: another profile takes the same upload.
    await (await upload(await SslProfile.add(context))).abandon();

    const rotation = await orRefusal(upload(new SslProfile(dut, DEFAULT_PROFILE_ID)));
    const limit = missingConsent(options, 'finalize-default-profile');
    if (rotation instanceof RpcError) expectRejection(check(defaultImmutable), rotation);
    else if (limit) {
      await rotation.abandon();
      check(defaultImmutable).skip(`the upload was accepted, and may yet be refused at Finalize. That ${limit}`);
    } else if (!expectRejection(check(defaultImmutable), await rotation.finalize())) {
      changes.anticipate({ description: `${DEFAULT_PROFILE_ID} holds test material` });
    }

    expectRejection(
      check(defaultUndeletable),
      await orRefusal(dut.call(Certz.method.deleteProfile, { sslProfileId: DEFAULT_PROFILE_ID })),
    );
    const isListed = (await listProfiles(dut)).includes(DEFAULT_PROFILE_ID);
    if (!check(defaultUndeletable).holds(isListed, 'still listed', isListed ? 'still listed' : 'gone')) {
      changes.anticipate({ description: `${DEFAULT_PROFILE_ID} is deleted` });
    }
  },
);

async function reportDeleteBound(context: JourneyContext): Promise<void> {
  const { profile, server, home } = await Site.open(context);
  const answer = await orRefusal(context.dut.call(Certz.method.deleteProfile, { sslProfileId: profile.id }));
  const presents = await server.knock({ identity: home.clients[0] }).then(
    ({ served }) => (served?.equals(home.servers[0].der) ? 'the same certificate' : describeCertificate(served)),
    (error: unknown) => `nothing (${messageOf(error)})`,
  );
  context.check(deleteBound).observe(`${answerText(answer)}; the server then presents ${presents}`);
}
