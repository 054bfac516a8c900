import { counted } from '../../harness/kit/basics.js';
import { answerText, orRefusal, RpcError, rpcName } from '../../harness/kit/grpc.js';
import { journey, skipping } from '../../harness/kit/journey.js';
import { Certz } from '../../proto/gen/gnsi/certz_pb.js';
import { certz } from './requirements.js';
import { chainOf, emptyAuthPolicy } from './tools/entities.js';
import { rotatableProfile } from './tools/hosting.js';
import { ONBOARD_SOURCES } from './tools/onboard-sources.js';

const { onboard, authPolicy } = certz;

export default journey(
  'Certz-X14',
  {
    title: 'Optional features',
    needs: ['certz'],
    requirements: [onboard.sources, onboard.manifest, authPolicy.upload],
  },
  async (context) => {
    const { dut, check } = context;
    const response = await orRefusal(dut.call(Certz.method.getIntegrityManifest, {}));
    check(onboard.sources, 'GetIntegrityManifest').observe(
      response instanceof RpcError
        ? answerText(response)
        : `a manifest of ${counted(response.manifest.length, 'byte')}`,
    );
    if (response instanceof RpcError) check(onboard.manifest).doesNotApply(response.message);
    else
      check(onboard.manifest)
        .on({ rpc: rpcName(Certz.method.getIntegrityManifest) })
        .holds(response.manifest.length > 0, 'a manifest', counted(response.manifest.length, 'byte'));

    await skipping(check, [onboard.sources, authPolicy.upload], async () => {
      const profile = await rotatableProfile(context);
      // The suite could not know such a certificate, so it must not reach the server that the suite depends on.
      for (const { name, node } of profile.standing === 'scratch' ? ONBOARD_SOURCES : [])
        check(onboard.sources, name).observe(answerText(await profile.offer(chainOf(node))));
      check(authPolicy.upload, 'an empty payload').observe(answerText(await profile.offer(emptyAuthPolicy())));
    });
  },
);
