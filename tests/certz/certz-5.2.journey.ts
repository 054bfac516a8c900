import { answerText, orRefusal, RpcError } from '../../harness/kit/grpc.js';
import { journey } from '../../harness/kit/journey.js';
import { certz } from './requirements.js';
import { familyOf } from './tools/fixtures.js';
import { judgeRejectedUpload, judgeRollback, tearDown } from './tools/rollback.js';
import { Site } from './tools/site.js';
import { requireKeyType, withEachKeyType } from './tools/steps.js';

const { foreignBundle, rollbackOnCancel, rollbackOnError } = certz.rotate;

export default journey(
  'Certz-5.2',
  {
    title: "Bundle without the server's CA",
    needs: ['certz'],
    requirements: [foreignBundle, rollbackOnCancel, rollbackOnError],
  },
  async (context) => {
    const site = await Site.open(context);
    await withEachKeyType(site, [foreignBundle, rollbackOnCancel, rollbackOnError], async (kind) => {
      const [old, foreign] = [await familyOf(kind, '1'), await familyOf(kind, '2')];
      for (const rollback of [rollbackOnCancel, rollbackOnError]) {
        // 1. Start with the certificate and the trust bundle of one CA.
        await requireKeyType(site, old);

        // 2. Upload a trust bundle that holds only another CA.
        const rotation = await orRefusal(site.profile.stageRoots([foreign.root.der]).then((staged) => staged.rotation));

        // 3. The plan expects a rejection and gNSI does not, so the answer is only reported.
        if (rollback === rollbackOnCancel) context.check(foreignBundle, kind).observe(answerText(rotation));
        if (rotation instanceof RpcError) return judgeRejectedUpload(site, kind, old, foreign);

        // 4. Let the upload take effect, and tear the rotation down: by a cancel, and the second time by an error.
        await site.admits(foreign.clients[0]);
        if (!(await tearDown(site, rotation, rollback))) continue;

        // 5. The previous bundle is back: its clients get in, and those of the other CA do not.
        await judgeRollback(site, rollback, kind, old, foreign);
      }
    });
  },
);
