import { CALLS } from '../../harness/dut/harmless-calls.js';
import { journey } from '../../harness/journey/journey.js';
import { CertificateCalls } from './certificate-calls.js';
import { deniesByDefault, judgeDecisions, withoutDefaultDeny } from './decisions.js';
import { AuthzFrame } from './frame.js';
import { isRight, judgeOutcomes } from './outcomes.js';
import { denied } from './policies.js';
import { PRINCIPAL_MATCHES, PRINCIPAL_MISSES, PRINCIPAL_RULES } from './principal-cases.js';
import { authz } from './requirements.js';

const { principalPatterns } = authz.eval;

export default journey(
  'Authz-1.5',
  { title: 'Prefix and suffix principals', needs: ['authz'], requirements: [principalPatterns] },
  async (context) => {
    const frame = await AuthzFrame.open(context);
    const [rules, matches, misses] = [PRINCIPAL_RULES, PRINCIPAL_MATCHES, PRINCIPAL_MISSES];

    if (frame.hasProbe) {
      return frame.within(rules, async () => {
        await judgeDecisions(frame, principalPatterns, rules, matches);
        if (!(await deniesByDefault(frame, rules))) throw withoutDefaultDeny();
        await judgeDecisions(frame, principalPatterns, rules, misses);
      });
    }
    if (frame.overlay) throw frame.hiddenByOverlay();
    // The tester has one name, so without Probe only certificates can try patterns.
    const strangers = [CALLS.gnmiGet, CALLS.gnmiSet].map((call) => denied('nobody', call));
    const calls = await CertificateCalls.anywhere(frame, [...matches, ...misses, ...strangers]);
    await frame.within(rules, async () => {
      if (!(await calls.observe(strangers)).every(isRight)) throw withoutDefaultDeny();
      judgeOutcomes(context.check, principalPatterns, await calls.observe([...matches, ...misses]));
    });
  },
);
