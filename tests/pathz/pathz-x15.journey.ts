import { journey } from '../../harness/kit/journey.js';
import { judgeGenerated } from '../common/generated.js';
import { probeSearch, realCallSearch } from './generated/policy-searches.js';
import { POLICIES } from './generated/requirements.js';
import { PATHZ_PROBE, PathzFrame } from './tools/frame.js';

export default journey(
  'Pathz-X15',
  { title: 'Generated policies', needs: ['pathz'], requirements: [POLICIES.row] },
  async (context) => {
    const frame = await PathzFrame.open(context);
    if (!frame.lacks.probe && !(await judgeGenerated(context, POLICIES, await probeSearch(frame), [PATHZ_PROBE])))
      return;
    await judgeGenerated(context, POLICIES, await realCallSearch(frame));
  },
);
