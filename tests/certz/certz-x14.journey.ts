import { rpcName } from '../../harness/clients/grpc/connection.js';
import { answerText, orRefusal, RpcError } from '../../harness/clients/grpc/errors.js';
import { skipping } from '../../harness/journey/acceptance.js';
import { journey } from '../../harness/journey/journey.js';
import { counted } from '../../harness/report/text.js';
import {
  Certificate_CertSource as CertSource,
  Certz,
  Certificate_KeySource as KeySource,
} from '../../proto/gen/gnsi/certz_pb.js';
import { chainOf, emptyAuthPolicy, X509_PEM } from './entities.js';
import { rotatableProfile } from './hosting.js';
import { certz } from './requirements.js';

const { onboard, authPolicy } = certz;

const SOURCES = [
  [CertSource.IDEVID, KeySource.IDEVID_TPM],
  [CertSource.OIDEVID, KeySource.IDEVID_TPM],
  [CertSource.SELFSIGNED, KeySource.SELFSIGNED],
] as const;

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
      for (const [certificate, key] of profile.standing === 'scratch' ? SOURCES : []) {
        const entity = chainOf({
          ...X509_PEM,
          certificateType: { case: 'certSource', value: certificate },
          privateKeyType: { case: 'keySource', value: key },
        });
        check(onboard.sources, `the source ${CertSource[certificate]}`).observe(
          answerText(await profile.offer(entity)),
        );
      }
      check(authPolicy.upload, 'an empty payload').observe(answerText(await profile.offer(emptyAuthPolicy())));
    });
  },
);
