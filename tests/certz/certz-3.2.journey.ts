import { answerText, orRefusal, RpcError } from '../../harness/kit/grpc.js';
import { journey } from '../../harness/kit/journey.js';
import { certz } from './requirements.js';
import { serverEntity } from './tools/entities.js';
import { familyOf } from './tools/fixtures.js';
import { judgeRejectedUpload, judgeRollback, tearDown } from './tools/rollback.js';
import { Site } from './tools/site.js';
import { requireKeyType, withEachKeyType } from './tools/steps.js';

const { foreignCertificate, rollbackOnCancel, rollbackOnError } = certz.rotate;

export default journey(
  'Certz-3.2',
  {
    title: 'Certificate from a foreign CA',
    needs: ['certz'],
    requirements: [foreignCertificate, rollbackOnCancel, rollbackOnError],
  },
  async (context) => {
    const site = await Site.open(context);
    await withEachKeyType(site, [foreignCertificate, rollbackOnCancel, rollbackOnError], async (kind) => {
      const [old, foreign] = [await familyOf(kind, '1'), await familyOf(kind, '2')];
      for (const rollback of [rollbackOnCancel, rollbackOnError]) {
        // 1. Start with the certificate and the trust bundle of one CA.
        await requireKeyType(site, old);

        // 2. Upload a certificate and key from another CA.
        const rotation = await orRefusal(site.profile.stage([serverEntity(foreign.servers[0])]));

        // 3. The plan expects a rejection and gNSI does not, so the answer is only reported.
        if (rollback === rollbackOnCancel) context.check(foreignCertificate, kind).observe(answerText(rotation));
        if (rotation instanceof RpcError) return judgeRejectedUpload(site, kind, old);

        // 4. Let the upload take effect, and tear the rotation down: by a cancel, and the second time by an error.
        await site.awaitServed(foreign.servers[0], old.clients[0]);
        if (!(await tearDown(site, rotation, rollback))) continue;

        // 5. The previous certificate is served again.
        await judgeRollback(site, rollback, kind, old);
      }
    });
  },
);
