import { asSetUp, skipping } from '../../harness/journey/acceptance.js';
import { journey, type JourneyContext } from '../../harness/journey/journey.js';
import { restingOn } from '../../harness/journey/unmet.js';
import { serverEntity } from './entities.js';
import { certz } from './requirements.js';
import { judgeRollback, provokeError } from './rollback.js';
import { Site } from './site.js';
import { listProfiles, SslProfile } from './ssl-profile.js';

const { rollbackOnCancel, rollbackOnDisconnect, rollbackOnHalfClose, rollbackOnError, rollbackKeepsProfile } =
  certz.rotate;
const ROUNDS = [
  ['cancel', rollbackOnCancel],
  ['disconnect', rollbackOnDisconnect],
  ['half-close', rollbackOnHalfClose],
  ['error', rollbackOnError],
] as const;

const ROWS = ROUNDS.map(([, row]) => row);

export default journey(
  'Certz-X6',
  { title: 'Rollback', needs: ['certz'], requirements: [...ROWS, rollbackKeepsProfile] },
  async (context) => {
    await skipping(context.check, [rollbackKeepsProfile], () => judgeFirstRotation(context));
    await skipping(context.check, ROWS, async () => {
      const site = await Site.open(context);
      const { home, profile } = site;
      const next = await site.otherFamily();
      for (const [ending, row] of ROUNDS) {
        const upload = profile.stageRoots([next.root.der], [serverEntity(next.servers[0])]);
        const { rotation } = await asSetUp(certz.rotate.clientKey, 'a second upload', upload);
        // Otherwise the old state could be seen before the upload has even taken effect.
        await site.awaitServed(next.servers[0], next.clients[0]);
        if (ending !== 'error') await rotation.abandon(ending);
        else if (!(await provokeError(site, rotation))) continue;
        if (!(await judgeRollback(site, row, `after ${ending}`, home, next))) await site.moveTo(home);
      }
    });
  },
);

async function judgeFirstRotation(context: JourneyContext): Promise<void> {
  const { dut, check } = context;
  const profile = await SslProfile.add(context);
  const isListed = async (): Promise<boolean> => (await listProfiles(dut)).includes(profile.id);
  if (!(await dut.eventually(isListed, Boolean))) throw restingOn(certz.profile.add, 'an added profile is not listed');
  const { root, servers } = await profile.homeFamily();
  const upload = profile.stageRoots([root.der], [serverEntity(servers[0])]);
  // A half-close is answered only when the device is done with it, so there is no race with its rollback.
  await (await asSetUp(certz.rotate.clientKey, 'a first upload', upload)).rotation.abandon('half-close');
  const hasStayed = await isListed();
  check(rollbackKeepsProfile).holds(hasStayed, 'still listed', hasStayed ? 'still listed' : 'gone');
}
