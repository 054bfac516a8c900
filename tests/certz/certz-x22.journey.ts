import { journey } from '../../harness/kit/journey.js';
import { judgeSequences, requireRollback } from '../common/generated-sequences.js';
import { SEQUENCES } from './generated/requirements.js';
import { rotatingProfile } from './generated/rotating.js';
import { Site } from './tools/site.js';

export default journey(
  'Certz-X22',
  { title: 'Generated sequences', needs: ['certz'], requirements: [SEQUENCES.row] },
  async (context) => {
    requireRollback(context, 'certz');
    const { service, gap } = await rotatingProfile(await Site.open(context));
    await judgeSequences(context, SEQUENCES, service);
    if (gap) throw gap;
  },
);
