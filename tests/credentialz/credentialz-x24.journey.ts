import { journey } from '../../harness/kit/journey.js';
import { judgeSequences, requireRollback } from '../common/generated-sequences.js';
import { SEQUENCES } from './generated/requirements.js';
import { rotatingAccount } from './generated/rotating.js';
import { Lab } from './tools/lab.js';

export default journey(
  'Credentialz-X24',
  { title: 'Generated sequences', needs: ['credentialz', 'ssh'], requirements: [SEQUENCES.row] },
  async (context) => {
    requireRollback(context, 'credentialz');
    const { service, gap } = await rotatingAccount(new Lab(context));
    await judgeSequences(context, SEQUENCES, service);
    if (gap) throw gap;
  },
);
