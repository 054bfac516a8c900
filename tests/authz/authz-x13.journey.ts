import { journey } from '../../harness/kit/journey.js';
import { judgeGenerated } from '../common/generated.js';
import { probeSearch, realCallSearch } from './generated/policy-searches.js';
import { POLICIES } from './generated/requirements.js';
import { withoutRolePlay } from './tools/enforcement.js';
import { AuthzFrame, PROBE } from './tools/frame.js';

export default journey(
  'Authz-X13',
  { title: 'Generated policies', needs: ['authz'], requirements: [POLICIES.row] },
  async (context) => {
    const frame = await AuthzFrame.open(context);
    if (frame.hasProbe && !(await judgeGenerated(context, POLICIES, probeSearch(frame), [PROBE]))) return;
    if (frame.overlay) throw withoutRolePlay(frame);
    await judgeGenerated(context, POLICIES, realCallSearch(frame));
  },
);
