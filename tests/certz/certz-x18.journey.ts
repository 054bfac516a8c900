import { answerText, orRefusal, RpcError } from '../../harness/kit/grpc.js';
import { journey, restingOn, skipping, type Requirement } from '../../harness/kit/journey.js';
import { judgeTable } from '../common/table.js';
import { describeUploads, IN_ONE_UPLOAD, OTHER_ORDERS, SEVERAL_UPLOADS, type Upload } from './cases/upload-cases.js';
import { certz } from './requirements.js';
import { lookFor, whole, type Holding } from './tools/editions.js';
import { requireGroundwork, settleOn } from './tools/groundwork.js';
import { lackOfLiveness } from './tools/liveness.js';
import { Site } from './tools/site.js';
import { finalizeOrThrow } from './tools/ssl-profile.js';
import { stageUploads } from './tools/uploads.js';

const { allEntities, severalUploads, liveBeforeFinalize } = certz.rotate;

export default journey(
  'Certz-X18',
  { title: 'Shapes of an upload', needs: ['certz'], requirements: [allEntities, severalUploads, liveBeforeFinalize] },
  async (context) => {
    const { check } = context;
    const site = await Site.open(context);
    const notLive = await lackOfLiveness(site);
    if (notLive) check(liveBeforeFinalize).skip(notLive);
    await requireGroundwork(site);
    let holding: Holding = whole(1);
    await settleOn(site, holding);

    /** Resolves to whether the profile is known to hold `holding`. */
    async function rotate(row: Requirement, uploads: readonly Upload[], looksEarly: boolean): Promise<boolean> {
      const title = describeUploads(uploads);
      const staged = await stageUploads(site, holding, uploads);
      const early = looksEarly && !notLive && !(staged instanceof RpcError) && (await lookFor(site, staged.holding));
      const rejection = staged instanceof RpcError ? staged : await orRefusal(finalizeOrThrow(staged.rotation));
      if (staged instanceof RpcError || rejection) {
        if (uploads === IN_ONE_UPLOAD) return check(row, title).holds(false, 'accepted', answerText(rejection));
        check(row, title).doesNotApply(`it is ${answerText(rejection)}`);
        await settleOn(site, holding);
        return true;
      }
      ({ holding } = staged);
      if (!judgeTable(site.check, row, `after ${title}`, await lookFor(site, holding))) return false;
      if (early) judgeTable(site.check, liveBeforeFinalize, `after ${title}`, early);
      return true;
    }

    await skipping(check, [severalUploads, liveBeforeFinalize], async () => {
      for (const uploads of [IN_ONE_UPLOAD, ...OTHER_ORDERS])
        if (!(await rotate(allEntities, uploads, uploads === IN_ONE_UPLOAD)))
          throw restingOn(allEntities, 'one upload does not have its effect');
      for (const uploads of SEVERAL_UPLOADS)
        if (!(await rotate(severalUploads, uploads, uploads === SEVERAL_UPLOADS[0]))) return;
    });
  },
);
