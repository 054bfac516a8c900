import { journey } from '../../harness/journey/journey.js';
import { serverEntity } from './entities.js';
import { certz } from './requirements.js';
import { Site } from './site.js';
import { judgeRollback, provokeError } from './steps.js';

const { rollbackOnCancel, rollbackOnDisconnect, rollbackOnHalfClose, rollbackOnError } = certz.rotate;
const ROUNDS = [
  ['cancel', rollbackOnCancel],
  ['disconnect', rollbackOnDisconnect],
  ['half-close', rollbackOnHalfClose],
  ['error', rollbackOnError],
] as const;

export default journey(
  'Certz-X6',
  { title: 'Rollback', needs: ['certz'], requirements: ROUNDS.map(([, row]) => row) },
  async (context) => {
    const site = await Site.open(context);
    const { home, profile } = site;
    const next = await site.otherFamily();
    for (const [ending, row] of ROUNDS) {
      const { rotation } = await profile.stageRoots([next.root.der], [serverEntity(next.servers[0])]);
      // Otherwise the old state could be seen before the upload has even taken effect.
      await site.awaitServed(next.servers[0], next.clients[0]);
      if (ending !== 'error') await rotation.abandon(ending);
      else if (!(await provokeError(site, rotation))) continue;

      if (await judgeRollback(site, row, `after ${ending}`, home, next)) continue;
      await profile.fill(home.servers[0], [home.root.der]);
      await site.requireServing(home);
    }
  },
);
