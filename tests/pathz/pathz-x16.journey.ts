import { journey } from '../../harness/kit/journey.js';
import { judgeSequences, requireRollback } from '../common/generated-sequences.js';
import { SEQUENCES } from './generated/requirements.js';
import { rotatingPathz } from './generated/rotating.js';
import { PathzFrame } from './tools/frame.js';

export default journey(
  'Pathz-X16',
  { title: 'Generated sequences', needs: ['pathz'], requirements: [SEQUENCES.row] },
  async (context) => {
    requireRollback(context, 'pathz');
    const { service, gap } = await rotatingPathz(await PathzFrame.open(context));
    await judgeSequences(context, SEQUENCES, service);
    if (gap) throw gap;
  },
);
