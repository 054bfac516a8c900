import { journey } from '../../harness/kit/journey.js';
import { judgeSequences, requireRollback } from '../common/generated-sequences.js';
import { SEQUENCES } from './generated/requirements.js';
import { rotatingAuthz } from './generated/rotating.js';
import { AuthzFrame } from './tools/frame.js';

export default journey(
  'Authz-X14',
  { title: 'Generated sequences', needs: ['authz'], requirements: [SEQUENCES.row] },
  async (context) => {
    requireRollback(context, 'authz');
    const { service, gap } = await rotatingAuthz(await AuthzFrame.open(context));
    await judgeSequences(context, SEQUENCES, service);
    if (gap) throw gap;
  },
);
